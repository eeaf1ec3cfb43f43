import { SEVERITIES, type Alert } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import type { Reason } from '../../store/reasons.ts';
import type { AlertRecord, Origin } from '../../store/records.ts';
import { takesByDefault } from '../delivery/stages/audience.ts';
import type { Destination } from '../destination.ts';
import type { FilterKey } from '../match.ts';
import { matchAreas } from './match-areas.ts';

/** `note` says why the place could not be worked out. */
export type Passed = { matches: true; note?: string | undefined };
export type Match = Passed | { matches: false; reason: Reason };

export function isAllowedSender(senders: readonly string[], sender: string): boolean {
  return senders.includes('*') || senders.includes(sender);
}

/** What has a filter: a destination, or a request for a feed. */
export type Filtering = Pick<Destination, 'match' | 'isChannel' | 'waivedKeys' | 'zoneCounties'>;

/** Names every key that fails. */
export async function matchAlert(filtering: Filtering, alert: Alert, origin: Origin): Promise<Match> {
  if (alert.status === 'Draft') return { matches: false, reason: { code: 'draft' } };
  return withPlace(filtering, alert, failedKeys(filtering, alert, origin));
}

/** For when no reason is wanted: the place, which may need the county outlines, is looked at only if all else matches. */
export async function passes(filtering: Filtering, alert: Alert, origin: Origin): Promise<Passed | undefined> {
  if (alert.status === 'Draft' || failedKeys(filtering, alert, origin).length > 0) return undefined;
  const match = await withPlace(filtering, alert, []);
  return match.matches ? match : undefined;
}

export async function matchDestinations(
  destinations: Iterable<Destination>,
  alert: Alert,
  origin: Origin,
): Promise<AlertRecord['matched']> {
  const matched: AlertRecord['matched'] = [];
  for (const destination of destinations) {
    const passed = await passes(destination, alert, origin);
    if (passed) matched.push({ destination: destination.name, note: passed.note });
  }
  return matched;
}

function failedKeys(filtering: Filtering, alert: Alert, origin: Origin): FilterKey[] {
  const { status, scope = ['Public'], events, categories, minSeverity, senders, from } = filtering.match;
  const { info } = alert;
  const fits: Record<Exclude<FilterKey, 'areas'>, boolean> = {
    status: status?.includes(alert.status) ?? true,
    scope: scope.includes(alert.scope),
    events: !events || info.some((each) => sameEventCodes(each).some((code) => events.includes(code))),
    categories: !categories || info.some((each) => each.category.some((category) => categories.includes(category))),
    minSeverity:
      !minSeverity || info.some((each) => SEVERITIES.indexOf(each.severity) <= SEVERITIES.indexOf(minSeverity)),
    senders: !senders || isAllowedSender(senders, alert.sender),
    from: from?.includes(origin.name) ?? takesByDefault(filtering, origin),
  };
  const waived = filtering.waivedKeys?.(alert) ?? [];
  return (Object.keys(fits) as (keyof typeof fits)[]).filter((key) => !fits[key] && !waived.includes(key));
}

async function withPlace({ match, zoneCounties }: Filtering, alert: Alert, others: FilterKey[]): Promise<Match> {
  const place = match.areas && (await matchAreas(match.areas, alert, zoneCounties));
  const failed = place?.is === 'no' ? [...others, 'areas'] : others;
  if (failed.length > 0) return { matches: false, reason: { code: 'no-match', keys: failed } };
  return {
    matches: true,
    note: place?.is === 'unknown' ? `match.areas could not rule it out: ${place.why}` : undefined,
  };
}
