import * as z from 'zod';
import { checkEndpoint, cogIdSchema, endpointFields, fileSchema, secretSchema, sourceFields } from '../settings.ts';

/** By which both the source and the HazCollect destination reach DM-OPEN. */
export const loginFields = {
  ...endpointFields,
  cogId: cogIdSchema,
  user: z.string().regex(/^[^:\p{Cc}]+$/u, 'must be a user name, with no colon'),
  password: secretSchema,
  wsdl: fileSchema.optional(),
  maxReplyMiB: z.number().positive().max(400).default(64),
};
export type LoginSettings = z.infer<z.ZodObject<typeof loginFields>>;

export const schema = z
  .strictObject({
    type: z.literal('dm-open'),
    ...sourceFields,
    ...loginFields,
    overlapSeconds: z.number().min(0).max(86_400).default(300),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
