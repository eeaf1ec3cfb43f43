import { SEVERITIES, type Alert, type Category, type Scope, type Severity, type Status } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import type { AlertRecord, Origin, Summary } from '../../store/records.ts';
import type { Destination } from '../destination.ts';
import { matchAreas, type Areas } from './match-areas.ts';

/** A destination's `match`. Every key that is given must match; any one value of a list does. */
export interface Filter {
  status?: readonly Status[] | undefined;
  scope?: readonly Scope[] | undefined;
  events?: readonly string[] | undefined;
  categories?: readonly Category[] | undefined;
  minSeverity?: Severity | undefined;
  senders?: readonly string[] | undefined;
  from?: readonly string[] | undefined;
  areas?: Areas | undefined;
}

export type FilterKey = keyof Filter;

/** `note` says why the place could not be worked out. */
export type Passed = { matches: true; note?: string | undefined };
export type Match = Passed | { matches: false; reason: string };

export function isAllowedSender(senders: readonly string[], sender: string): boolean {
  return senders.includes('*') || senders.includes(sender);
}

/** What has a filter: a destination, or a request for a feed. */
export type Filtering = Pick<Destination, 'match' | 'isChannel' | 'waivedKeys' | 'zoneCounties'>;

/** Names every key that fails. */
export async function matchAlert(filtering: Filtering, alert: Alert, origin: Origin): Promise<Match> {
  if (alert.status === 'Draft') return { matches: false, reason: DRAFT };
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
  if (failed.length > 0)
    return { matches: false, reason: `it does not match ${failed.map((key) => `match.${key}`).join(', ')}` };
  return {
    matches: true,
    note: place?.is === 'unknown' ? `match.areas could not rule it out: ${place.why}` : undefined,
  };
}

const DRAFT = 'a Draft goes nowhere';

function takesByDefault({ isChannel }: Filtering, origin: Origin): boolean {
  return !isChannel || origin.kind === 'client';
}

/**
 * Why a message may not go to a destination whatever else is true.
 * A successor follows its ancestors past the rest of a filter, but not past these.
 */
export function whyBarred(destination: Destination, { status, scope }: Summary, origin: Origin): string | undefined {
  if (status === 'Draft') return DRAFT;
  if (scope !== 'Public' && !destination.match.scope?.includes(scope)) {
    return `scope is ${scope}, which this destination's match.scope does not name`;
  }
  if (destination.sameAs.includes(origin.name) || (origin.system && origin.system === destination.system)) {
    return `it came from ${origin.name}, and never goes back there`;
  }
  if (!takesByDefault(destination, origin) && !destination.match.from?.includes(origin.name)) {
    return `it was polled from ${origin.name}, so it has reached the public already`;
  }
  return undefined;
}
