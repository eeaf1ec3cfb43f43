import * as z from 'zod';
import { STATION_ID, STATION_ID_RULE, UNKNOWN_STATION } from '../../channels/eas/header.ts';
import { ORIGINATORS } from '../../channels/eas/parameters.ts';
import { checkEndpoint, derivingFields, destinationFields, listOf, receiverFields } from '../settings.ts';

export const schema = z
  .strictObject({
    type: z.literal('eas'),
    ...destinationFields,
    ...derivingFields,
    ...receiverFields,
    stationId: z.string().regex(STATION_ID, STATION_ID_RULE).default(UNKNOWN_STATION),
    language: z
      .string()
      .regex(/^[a-z]{2,3}(-[a-z\d]+)*$/i, 'must be a tag such as "es-US"')
      .default('en-US'),
    originators: listOf(z.enum(ORIGINATORS)).optional(),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
