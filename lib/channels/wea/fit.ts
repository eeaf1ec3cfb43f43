// One info, made to keep WEA's rules where that leaves its meaning as it was.
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert, Area, Info } from '../../cap/model.ts';
import { parameterValues } from '../../cap/named-values.ts';
import { formatTime, HOUR, instantOf, offsetMinutesOf } from '../../cap/time.ts';
import { withSameGeocodes } from '../ipaws/areas.ts';
import { change, rejected, skipped, type Outcome } from '../outcome.ts';
import { brokenRules } from '../rule-makers.ts';
import { closedGates } from './gates.ts';
import { asksForWea, handlingOf, type Handling, type HandlingTable } from './handling.ts';
import { MAX_HOURS, pointsOf } from './limits.ts';
import { weaInfoRules } from './profile.ts';

export interface Fitted {
  /** The very object passed in, if it needed no change. */
  info: Info;
  handling: Handling;
  expiresAt: number;
}

export function fitInfo(original: Info, alert: Alert, table: HandlingTable): Outcome<Fitted> {
  const handling = handlingOf(original, table);
  const unfit = whyNotForPhones(original, alert, handling);
  if (unfit !== undefined) return skipped(unfit);

  const changes: Change[] = [];
  const expires = fitExpiry(original, alert, changes);
  const area = original.area.map((each) => withoutStutter(withSameGeocodes(each, changes, 'wea'), changes));
  const info = changes.length === 0 ? original : { ...original, expires, area };
  const broken = brokenRules(weaInfoRules(table), { ...alert, info: [info] });
  if (broken !== undefined || !handling) return rejected(broken ?? 'there is no handling');

  if (parameterValues(info, 'WEAHandling').length === 0) {
    changes.push(change('wea.handling-assumed', `there is no WEAHandling, so it goes as ${handling}`));
  }
  return { outcome: 'ready', info, handling, expiresAt: instantOf(expires), changes };
}

/** What was not written for phones sounds on them only if it is grave enough, whatever its handling would be. */
function whyNotForPhones(info: Info, { sent }: Alert, handling: Handling | undefined): string | undefined {
  if (info.expires !== undefined && instantOf(info.expires) <= instantOf(sent)) return 'expires is not after sent';
  if (asksForWea(info)) return undefined;
  if (info.responseType.includes('AllClear')) return 'responseType is AllClear, which WEA does not carry';
  const gates = closedGates(info).map(({ message }) => message);
  if (gates.length > 0) return gates.join('. ');
  return handling ? undefined : 'there is no SAME event code that a WEA handling takes';
}

function fitExpiry({ expires }: Info, { sent }: Alert, changes: Change[]): string {
  const after = (hours: number): string => formatTime(instantOf(sent) + hours * HOUR, offsetMinutesOf(sent));
  if (expires === undefined) {
    changes.push(change('wea.duration-assumed', 'there is no expires, so the broadcast lasts one hour'));
    return after(1);
  }
  if (instantOf(expires) - instantOf(sent) <= MAX_HOURS * HOUR) return expires;
  const message = `the broadcast ends at ${after(MAX_HOURS)}, after ${MAX_HOURS} hours, though the alert expires at ${expires}`;
  changes.push(change('wea.duration-capped', message));
  return after(MAX_HOURS);
}

/** A double click in a drawing tool gives a corner twice in a row, which changes nothing on the ground. */
function withoutStutter(area: Area, changes: Change[]): Area {
  const polygon = area.polygon.map((ring) => {
    const points = pointsOf(ring).map(String);
    const kept = ring.split(/\s+/).filter((_pair, index) => points[index] !== points[index - 1]);
    if (kept.length === points.length) return ring;
    changes.push(change('wea.corners-merged', `a polygon of ${quote(area.areaDesc)} loses corners that it repeats`));
    return kept.join(' ');
  });
  return { ...area, polygon };
}
