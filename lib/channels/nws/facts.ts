// What the National Weather Service puts into parameters and geocodes, as typed values that survive JSON.
import type { Info, NamedValue } from '../../cap/model.ts';
import { parameterValues, valuesNamed } from '../../cap/named-values.ts';
import { repairTime } from '../../cap/time.ts';
import { isMarineArea, parseUgc, stateByPostal, type Ugc } from '../../geo/ugc.ts';
import { MOTION_PARAMETERS, parseStormMotion, type StormMotion } from './motion.ts';
import { parseHydrologicVtec, parseVtec, vtecStrings, type HydrologicVtec, type Vtec } from './vtec.ts';

export interface NwsPlace extends Ugc {
  /** Fire zones reuse the numbers of public zones for other ground. Only the product tells them apart. */
  kind: 'county' | 'public-zone' | 'fire-zone' | 'marine-zone';
}

export interface NwsFacts {
  /** Phenomenon and significance, such as `TOW`, or a product's code where it has no VTEC. */
  event?: string;
  vtec: Vtec[];
  hydrologicVtec: HydrologicVtec[];
  /** When the hazard ends, which is not when the message expires. Absent for "until further notice". */
  eventEndingTime?: string;
  stormMotion?: StormMotion;
  ugc: NwsPlace[];
  /** The values that are not in their format, and so are in none of the above. */
  unread: NamedValue[];
}

export const FIRE_EVENTS = ['FWW', 'FWA', 'RFD'];

/** Under the name of 2013, or today's. */
export function nwsEventCodes(info: Info): string[] {
  return ['NWSevent', 'NationalWeatherService'].flatMap((name) => valuesNamed(info.eventCode, name));
}

/** Nothing for an info that holds none of them. Never throws. */
export function nwsFactsOf(info: Info): NwsFacts | undefined {
  const unread: NamedValue[] = [];
  const read = <Value>(valueName: string, values: string[], parse: (value: string) => Value | undefined): Value[] =>
    values.flatMap((value) => {
      const parsed = parse(value);
      if (parsed === undefined) unread.push({ valueName, value });
      return parsed ?? [];
    });

  const codes = read('VTEC', parameterValues(info, 'VTEC').flatMap(vtecStrings), parseEitherVtec);
  const vtec = codes.filter((each) => 'action' in each);
  const [eventEndingTime] = read('eventEndingTime', parameterValues(info, 'eventEndingTime'), parseTime);
  const [stormMotion] = MOTION_PARAMETERS.flatMap((name) => read(name, parameterValues(info, name), parseStormMotion));
  const [event = vtec.map(eventOf)[0]] = nwsEventCodes(info);
  const isFire = FIRE_EVENTS.includes(event ?? '');
  // The CAP 1.1 feed listed all of an area's codes in one value.
  const places = info.area.flatMap(({ geocode }) => valuesNamed(geocode, 'UGC')).flatMap((list) => list.split(/\s+/));
  const ugc = read('UGC', [...new Set(places)], (code) => parsePlace(code, isFire));

  if (!event && !eventEndingTime && !stormMotion && codes.length + ugc.length + unread.length === 0) return undefined;
  return {
    ...(event && { event }),
    vtec,
    hydrologicVtec: codes.filter((each) => 'location' in each),
    ...(eventEndingTime && { eventEndingTime }),
    ...(stormMotion && { stormMotion }),
    ugc,
    unread,
  };
}

export const eventOf = ({ phenomenon, significance }: Vtec): string => phenomenon + significance;

export const parseEitherVtec = (text: string): Vtec | HydrologicVtec | undefined =>
  parseVtec(text) ?? parseHydrologicVtec(text);

function parseTime(text: string): string | undefined {
  const repair = repairTime(text);
  return 'time' in repair ? repair.time : undefined;
}

export function parsePlace(code: string, isFire = false): NwsPlace | undefined {
  const ugc = parseUgc(code);
  if (!ugc) return undefined;
  if (isMarineArea(ugc.state)) return ugc.type === 'zone' ? { ...ugc, kind: 'marine-zone' } : undefined;
  if (!stateByPostal(ugc.state)) return undefined;
  return { ...ugc, kind: ugc.type === 'county' ? 'county' : isFire ? 'fire-zone' : 'public-zone' };
}
