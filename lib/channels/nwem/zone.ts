// postNWEM takes the sender's time zone as three capitals, and HazCollect writes the product's local time in it.
import type { Change } from '../../cap/finding.ts';
import { change } from '../outcome.ts';
import { isAbbreviation, isKnownZone, shortName } from '../time-zone.ts';

/** The three-letter zones of the United States, in hours east of UTC. */
// prettier-ignore
const HOURS = new Map(Object.entries({
  UTC: 0, GMT: 0, ADT: -3, AST: -4, EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8,
  HDT: -9, HST: -10, SST: -11,
}));

/** The Aleutians share Hawaii's zone, which the tz database spells with three letters, and Intl with four. */
const SPELLINGS: Record<string, string> = { HAST: 'HST', HADT: 'HDT', 'GMT-11': 'SST' };

export interface Zone {
  abbreviation: string;
  /** There when the abbreviation is not the zone's own. */
  change?: Change;
}

export const TIME_ZONE_RULE = 'must be a zone of the tz database, such as "America/Chicago"';

/** Whether a name is a zone of the tz database, as `America/Chicago` or `UTC`. `EST` is not: it has no summer. */
export function isTimeZone(name: string): boolean {
  return !isAbbreviation(name) && isKnownZone(name);
}

/**
 * The three-letter zone that holds at an instant. Throws a RangeError for a name that is no zone.
 *
 * A zone with no such name, as in Alaska (AKST) and Guam (ChST), is given as UTC, so the product's time is true though
 * not local. Dropping a letter would name another zone: AST is Atlantic time, and CST is Central.
 */
export function zoneAbbreviation(ianaZone: string, instant: number): Zone {
  const name = shortName(ianaZone, instant);
  const abbreviation = SPELLINGS[name] ?? name;
  if (HOURS.has(abbreviation)) return { abbreviation };
  const message = `${ianaZone} (${name}) has no three-letter name, so HazCollect is told UTC and gives its times in that`;
  return { abbreviation: 'UTC', change: change('nwem.time-zone', message) };
}

/** Minutes east of UTC, for any abbreviation that `zoneAbbreviation` gives. */
export function offsetOfAbbreviation(abbreviation: string): number | undefined {
  const hours = HOURS.get(abbreviation);
  return hours === undefined ? undefined : hours * 60;
}

const MAINLAND = ['America/New_York', 'America/Chicago', 'America/Denver', 'America/Los_Angeles'];
const OWN_ZONES: Record<string, string> = {
  AS: 'Pacific/Pago_Pago',
  AZ: 'America/Phoenix',
  HI: 'Pacific/Honolulu',
  PR: 'America/Puerto_Rico',
  VI: 'America/St_Thomas',
};

/** An offset names no zone, so this is a guess: one that has the offset at that instant, else UTC. The time is true. */
export function abbreviationForOffset(offsetMinutes: number, instant: number, state = ''): string {
  const own = OWN_ZONES[state];
  const zones = state === 'AK' ? [] : [...(own === undefined ? [] : [own]), ...MAINLAND];
  const names = zones.map((zone) => zoneAbbreviation(zone, instant).abbreviation);
  return names.find((name) => offsetOfAbbreviation(name) === offsetMinutes) ?? 'UTC';
}
