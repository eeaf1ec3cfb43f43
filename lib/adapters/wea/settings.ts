import * as z from 'zod';
import { TEST_EVENTS } from '../../channels/same/events.ts';
import { isKnownZone } from '../../channels/time-zone.ts';
import { HANDLINGS } from '../../channels/wea/handling.ts';
import { checkEndpoint, destinationFields, receiverFields } from '../settings.ts';

const handlingsSchema = z
  .partialRecord(z.enum(HANDLINGS), z.array(z.string().regex(/^[A-Z]{3}$/, 'must be a SAME event code, such as "EVI"')))
  .refine(
    (table) =>
      Object.entries(table).every(
        ([handling, codes]) => handling === 'WEA Test' || !codes.some((code) => TEST_EVENTS.includes(code)),
      ),
    `only "WEA Test" may have the codes of tests: ${TEST_EVENTS.join(', ')}`,
  );

export const schema = z
  .strictObject({
    type: z.literal('wea'),
    ...destinationFields,
    ...receiverFields,
    // Unlike HazCollect's, this may be an abbreviation such as `EST`. Times then say which zone they are in.
    timeZone: z.string().refine(isKnownZone, 'must be an IANA time zone, such as "America/Chicago"').optional(),
    handlings: handlingsSchema.optional(),
  })
  .superRefine(checkEndpoint);
export type Settings = z.infer<typeof schema>;
