import * as z from 'zod';
import { parseSenderName, SENDER_NAME_RULE } from '../../channels/nwem/sender-name.ts';
import { isTimeZone, TIME_ZONE_RULE } from '../../channels/nwem/zone.ts';
import { loginFields } from '../dm-open/settings.ts';
import { checkEndpoint, cogIdSchema, derivingFields, destinationFields } from '../settings.ts';

export const schema = z
  .strictObject({
    type: z.literal('hazcollect'),
    ...destinationFields,
    ...derivingFields,
    ...loginFields,
    timeZone: z.string().refine(isTimeZone, TIME_ZONE_RULE),
    senderName: z.string().refine(parseSenderName, SENDER_NAME_RULE).optional(),
    cogs: z.array(cogIdSchema).default([]),
    language: z.enum(['en-US', 'es-US', 'sp-US']).default('en-US'),
    overflow: z.enum(['cut', 'reject']).default('cut'),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
