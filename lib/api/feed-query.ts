// The filters of `match`, as query parameters.
import * as z from 'zod';
import { areaFields } from '../adapters/area-settings.ts';
import { filterSchema, listOf } from '../adapters/settings.ts';
import type { Filter } from '../gateway/match.ts';

/** `a,b`, or the parameter given again. */
function listParameter<List extends z.ZodType>(list: List, meaning: string): z.ZodOptional<z.ZodPipe<z.ZodType, List>> {
  return z
    .union([z.string(), z.array(z.string())])
    .transform((given): unknown => [given].flat().flatMap((text) => text.split(',').map((value) => value.trim())))
    .pipe(list)
    .describe(`${meaning}, separated by commas`)
    .optional();
}

const geometry = z
  .string()
  .transform((text, context): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      context.addIssue({ code: 'custom', message: 'must be GeoJSON, and is not JSON' });
      return z.NEVER;
    }
  })
  .pipe(areaFields.geometry);

const { events, categories, minSeverity, senders, from } = filterSchema.shape;

export const feedQuery = z.strictObject({
  status: z.literal('Actual', 'can only be Actual, since a feed has no other').optional(),
  scope: z.literal('Public', 'can only be Public, since a feed has no other').optional(),
  events: listParameter(events, 'SAME event codes'),
  categories: listParameter(categories, 'CAP categories'),
  minSeverity,
  senders: listParameter(senders, 'CAP senders'),
  from: listParameter(from, 'Names of clients and sources'),
  same: listParameter(listOf(areaFields.same), 'SAME location codes'),
  ugc: listParameter(listOf(areaFields.ugc), 'UGC codes'),
  geometry: geometry.optional().describe('GeoJSON'),
  superseded: z
    .stringbool()
    .optional()
    .describe("Also list the earlier messages of each one's chain, as a relay needs"),
  cursor: z
    .string()
    .regex(/^\d{15}\.[\w-]{1,50}$/, 'must be from the "next" link of an earlier page')
    .optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(1000),
});
export type FeedQuery = z.infer<typeof feedQuery>;

export function filterOf(query: FeedQuery): Filter {
  const { events, categories, minSeverity, senders, from, same, ugc, geometry } = query;
  const areas = (same ?? ugc ?? geometry) ? { same, ugc, geometry } : undefined;
  return { events, categories, minSeverity, senders, from, areas };
}
