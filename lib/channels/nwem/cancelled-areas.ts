// Where a Cancel goes: to places that were warned, and to no other.
import type { Area, Info } from '../../cap/model.ts';
import { extentOf, type Extent } from './places.ts';

/** Each place once. An NWEM's area has one geocode. */
export function warnedAreas(posted: readonly Info[]): Area[] {
  return [...new Map(posted.flatMap(({ area }) => area).map((area) => [area.geocode[0]?.value, area])).values()];
}

const extentsOf = (areas: readonly Area[]): Extent[] => areas.flatMap(({ geocode }) => geocode.map(extentOf));
const codesOf = (extents: readonly Extent[]): Set<string> =>
  new Set(extents.flatMap((extent) => (extent.kind === 'place' ? extent.place.code : [])));

/** The very areas of the Cancel, if all were warned. Else the warned ones that it names, or if it names none, them all. */
export function cancelledAreas(own: Area[], warned: Area[]): Area[] {
  const named = extentsOf(own);
  const [codes, warnedCodes] = [codesOf(named), codesOf(extentsOf(warned))];
  const states = new Set(
    named.flatMap((extent) => (extent.kind === 'states' ? extent.states.map(({ postal }) => postal) : [])),
  );
  if (codes.size > 0 && states.size === 0 && [...codes].every((code) => warnedCodes.has(code))) return own;

  const isNamed = (area: Area): boolean =>
    extentsOf([area]).some(
      (extent) => extent.kind === 'place' && (codes.has(extent.place.code) || states.has(extent.place.state)),
    );
  return warned.some(isNamed) ? warned.filter(isNamed) : warned;
}
