// Whether an alert's area meets a filter. Like is compared with like; the county outlines are loaded only where it cannot be.
import { compareCodes, doubtAbout, unmappedZone, zonesToMap } from './compare-codes.ts';
import type { Counties } from './counties.ts';
import { loadCounties } from './load-counties.ts';
import { anyOf, either, NO, unknown, YES, type Overlap } from './overlap.ts';
import { hasCodes, stateOfZone, type Codes, type Place } from './place.ts';
import { NATION, placeName, sameCodesOverlap } from './same.ts';
import { anyMeet, boxShape, type Shape } from './shape.ts';
import { WATERS, watersOf, type Waters } from './waters.ts';
import type { ZoneCounties } from './zone-counties.ts';

/** A filter's codes and shapes add up: ground in either is wanted. */
export async function comparePlaces(area: Place, wanted: Place, table?: ZoneCounties): Promise<Overlap> {
  const [areaHasShapes, areaHasCodes] = [area.shapes.length > 0, hasCodes(area)];
  if (!areaHasShapes && !areaHasCodes) return unknown('an area has no polygon, circle, SAME code or UGC code');
  if (anyMeet(area.shapes, wanted.shapes)) return YES;

  let found = NO;
  if (hasCodes(wanted)) {
    if (areaHasCodes) found = compareCodes(area, wanted, table);
    if (areaHasShapes && (!areaHasCodes || found.is === 'unknown'))
      found = codesAgainstShapes(wanted, area.shapes, await loadCounties(), table);
  }
  if (found.is === 'yes' || areaHasShapes || wanted.shapes.length === 0) return found;
  if (area.same.includes(NATION)) return YES;
  const codes = { ...area, zones: zonesToMap(area, table) };
  return either(found, codesAgainstShapes(codes, wanted.shapes, await loadCounties(), table));
}

function codesAgainstShapes(
  codes: Codes,
  shapes: readonly Shape[],
  counties: Counties,
  table: ZoneCounties | undefined,
): Overlap {
  const { under, beside } = counties.footprintOf(shapes);
  const mayBeIn = ({ bounds }: Waters): boolean => anyMeet(shapes, bounds.map(boxShape));

  const againstSame = (code: string): Overlap => {
    const name = (): string => placeName(code) ?? code;
    const waters = watersOf(code);
    if (waters) return mayBeIn(waters) ? unknown(`there is no outline of ${name()}`) : NO;
    if (under.some((county) => sameCodesOverlap(county, code))) return YES;
    if (beside.some((county) => sameCodesOverlap(county, code)))
      return unknown(`the shape is too close to the edge of ${name()} for its simplified outline to tell`);
    if (code === NATION) return WATERS.some(mayBeIn) ? unknown('the shape may be in US waters') : NO;
    if (counties.has(code)) return NO;
    const state = `0${code.slice(1, 3)}000`;
    const isFarOff = under.length > 0 && ![...under, ...beside].some((county) => sameCodesOverlap(county, state));
    return isFarOff ? NO : unknown(`there is no outline of ${name()}`);
  };
  const againstZone = (zone: string): Overlap => {
    const mapped = table?.get(zone);
    if (mapped) return anyOf(mapped, againstSame);
    return againstSame(stateOfZone(zone)).is === 'no' ? NO : unmappedZone(zone, table);
  };
  return [anyOf(codes.same, againstSame), anyOf(codes.zones, againstZone), doubtAbout(codes)].reduce(either);
}
