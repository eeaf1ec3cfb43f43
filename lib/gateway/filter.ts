import { SEVERITIES, type Alert, type Category, type Scope, type Severity, type Status } from '../cap/model.ts';
import { sameEventCodes, sameLocations } from '../cap/named-values.ts';
import { isSameCode, sameCodesOverlap } from '../geo/same.ts';
import type { Origin, Summary } from '../store/records.ts';
import type { Destination } from './destination.ts';

/** A destination's `match`. Every key that is given must match; any one value of a list does. */
export interface Filter {
  status?: readonly Status[] | undefined;
  scope?: readonly Scope[] | undefined;
  events?: readonly string[] | undefined;
  categories?: readonly Category[] | undefined;
  minSeverity?: Severity | undefined;
  senders?: readonly string[] | undefined;
  from?: readonly string[] | undefined;
  areas?: { same: readonly string[] } | undefined;
}

export type FilterKey = keyof Filter;

export type Match = { matches: true; note?: string | undefined } | { matches: false; reason: string };

export function isAllowedSender(senders: readonly string[], sender: string): boolean {
  return senders.includes('*') || senders.includes(sender);
}

export function matchAlert(destination: Destination, alert: Alert, origin: Origin): Match {
  if (alert.status === 'Draft') return { matches: false, reason: DRAFT };
  const { status, scope = ['Public'], events, categories, minSeverity, senders, from, areas } = destination.match;
  const { info } = alert;
  const place = areas && matchPlace(areas.same, alert);

  const passes: Record<FilterKey, boolean> = {
    status: status?.includes(alert.status) ?? true,
    scope: scope.includes(alert.scope),
    events: !events || info.some((each) => sameEventCodes(each).some((code) => events.includes(code))),
    categories: !categories || info.some((each) => each.category.some((category) => categories.includes(category))),
    minSeverity:
      !minSeverity || info.some((each) => SEVERITIES.indexOf(each.severity) <= SEVERITIES.indexOf(minSeverity)),
    senders: !senders || isAllowedSender(senders, alert.sender),
    from: from?.includes(origin.name) ?? takesByDefault(destination, origin),
    areas: place !== 'outside',
  };
  const waived = destination.waivedKeys?.(alert) ?? [];
  const failed = (Object.keys(passes) as FilterKey[]).filter((key) => !passes[key] && !waived.includes(key));
  if (failed.length > 0)
    return { matches: false, reason: `it does not match ${failed.map((key) => `match.${key}`).join(', ')}` };
  return { matches: true, note: place === 'unknown' ? UNKNOWN_PLACE : undefined };
}

const DRAFT = 'a Draft goes nowhere';
const UNKNOWN_PLACE = 'an area of the alert has no SAME code, so match.areas could not rule it out';

function takesByDefault({ isChannel }: Destination, origin: Origin): boolean {
  return !isChannel || origin.kind === 'client';
}

/** An unwanted warning costs less than a lost one, so a place that cannot be worked out is let through. */
function matchPlace(wanted: readonly string[], alert: Alert): 'inside' | 'outside' | 'unknown' {
  const codesByInfo = alert.info.map((info) =>
    info.area.flatMap((area) => sameLocations(area.geocode)).filter(isSameCode),
  );
  if (codesByInfo.flat().some((code) => wanted.some((each) => sameCodesOverlap(each, code)))) return 'inside';
  return codesByInfo.some((codes) => codes.length === 0) ? 'unknown' : 'outside';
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
