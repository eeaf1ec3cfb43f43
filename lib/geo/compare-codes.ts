// Whether the codes of an alert's area meet those of a filter.
import { anyOf, either, NO, unknown, YES, type Overlap } from './overlap.ts';
import { stateOfZone, type Codes } from './place.ts';
import { countyName, sameCodesOverlap } from './same.ts';
import { watersOf } from './waters.ts';
import type { ZoneCounties } from './zone-counties.ts';

const isWhole = (code: string): boolean => code.endsWith('000');
const inStateOf = (code: string, other: string): boolean => code.slice(1, 3) === other.slice(1, 3);

export function compareCodes(area: Codes, wanted: Codes, table: ZoneCounties | undefined): Overlap {
  const found = [
    anyOf(wanted.same, (code) => anyOf(area.same, (given) => compareSame(given, code))),
    anyOf(zonesToMap(area, table), (zone) => zoneAgainst(zone, wanted.same, table)),
    anyOf(wanted.zones, (zone) => areaAgainstZone(area, zone, table)),
  ].reduce(either);
  return either(found, doubtAbout(area));
}

export function doubtAbout({ unreadable: [code] }: Codes): Overlap {
  return code === undefined ? NO : unknown(`the geocode ${JSON.stringify(code.slice(0, 20))} names no known place`);
}

/** The NWS lists a zone's counties beside it, so a zone that cannot be mapped is a doubt only where it has not. */
export function zonesToMap({ zones, same }: Codes, table: ZoneCounties | undefined): string[] {
  return zones.filter((zone) => table?.has(zone) || !same.some((code) => inStateOf(code, stateOfZone(zone))));
}

export function unmappedZone(zone: string, table: ZoneCounties | undefined): Overlap {
  return unknown(`the counties of the zone ${zone} are not ${table ? 'in the' : 'known without a'} zoneCounties file`);
}

function compareSame(given: string, wanted: string): Overlap {
  if (sameCodesOverlap(given, wanted)) return YES;
  if (!inStateOf(given, wanted) || watersOf(given) || given.slice(1) === wanted.slice(1)) return NO;
  // Counties are now and then merged, split or numbered anew, and either side may be the one that is out of date.
  const strange = [given, wanted].find((code) => countyName(code.slice(1)) === undefined);
  return strange === undefined ? NO : unknown(`${strange} is no known county`);
}

function zoneAgainst(zone: string, codes: readonly string[], table: ZoneCounties | undefined): Overlap {
  const counties = table?.get(zone);
  const state = stateOfZone(zone);
  return anyOf(codes, (code) => {
    if (counties) return anyOf(counties, (county) => compareSame(code, county));
    if (!sameCodesOverlap(code, state)) return NO;
    return isWhole(code) ? YES : unmappedZone(zone, table);
  });
}

function areaAgainstZone(area: Codes, zone: string, table: ZoneCounties | undefined): Overlap {
  if (area.zones.includes(zone)) return YES;
  // Zones are finer than the counties listed beside them, unless they are of another set, as fire weather zones are.
  const neighbours = area.zones.filter((each) => each.startsWith(zone.slice(0, 2)));
  const strange = table && [zone, ...neighbours].find((each) => !table.has(each));
  if (neighbours.length === 0 || (strange && area.same.length > 0)) return zoneAgainst(zone, area.same, table);
  return strange ? unmappedZone(strange, table) : zoneAgainst(zone, area.same.filter(isWhole), table);
}
