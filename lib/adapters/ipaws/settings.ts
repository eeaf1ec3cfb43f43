import * as z from 'zod';
import {
  checkEndpoint,
  cogIdSchema,
  derivingFields,
  destinationFields,
  endpointFields,
  fileSchema,
  secretSchema,
} from '../settings.ts';
import { ACTION_SCHEMES } from './service.ts';

export const schema = z
  .strictObject({
    type: z.literal('ipaws'),
    ...destinationFields,
    ...derivingFields,
    ...endpointFields,
    cogId: cogIdSchema,
    user: z.string().regex(/^\P{Cc}+$/u, 'must be a user name'),
    certificate: fileSchema,
    privateKey: secretSchema,
    actionScheme: z.enum(ACTION_SCHEMES).default('http'),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
