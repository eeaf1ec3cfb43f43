import * as z from 'zod';
import { checkEndpoint, destinationFields, receiverFields } from '../settings.ts';

export const schema = z
  .strictObject({
    type: z.literal('webhook'),
    ...destinationFields,
    ...receiverFields,
    mode: destinationFields.mode.default('live'),
    format: z.enum(['json', 'cap']).default('json'),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
