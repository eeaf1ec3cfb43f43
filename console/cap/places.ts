// The places that an alert names, whichever kind of code it names them by.
import type { Alert, Area, NamedValue } from '../../lib/cap/model.ts';
import { isNamed, isSameGeocode } from '../../lib/cap/named-values.ts';
import { isSameCode, placeName } from '../../lib/geo/same.ts';
import { isZoneCode, parseUgc, stateByPostal } from '../../lib/geo/ugc.ts';

/** A SAME location, or a zone such as `KYZ018`. Nothing for any other kind of geocode. */
export function placeOf(geocode: NamedValue): string | undefined {
  const { value } = geocode;
  if (isSameGeocode(geocode)) return isSameCode(value) ? value : undefined;
  if (isNamed(geocode, 'fips')) return /^\d{5,6}$/.test(value) ? value.padStart(6, '0') : undefined;
  if (isNamed(geocode, 'state')) return inState(value, '000');
  if (!isNamed(geocode, 'UGC') && !isNamed(geocode, 'zone')) return undefined;
  if (isZoneCode(value)) return value;
  const ugc = parseUgc(value);
  return ugc && ugc.extent !== 'all-or-part' ? inState(ugc.state, ugc.number ?? '000') : undefined;
}

function inState(postal: string, county: string): string | undefined {
  const state = stateByPostal(postal);
  return state && `0${state.fips}${county}`;
}

export const areasOf = ({ info }: Alert): Area[] => info.flatMap(({ area }) => area);

export function placesIn(areas: readonly Area[]): string[] {
  return [...new Set(areas.flatMap(({ geocode }) => geocode.flatMap((each) => placeOf(each) ?? [])))];
}

export const nameOfPlace = (code: string): string => placeName(code) ?? `${isZoneCode(code) ? 'Zone' : 'Code'} ${code}`;

/** In words, for whoever is about to warn them. */
export function whereOf(areas: readonly Area[]): string {
  const uncoded = areas.filter((area) => placesIn([area]).length === 0).map(({ areaDesc }) => areaDesc);
  const named = [...placesIn(areas).map(nameOfPlace), ...new Set(uncoded)].join('; ');
  const hasShape = areas.some(({ polygon, circle }) => polygon.length + circle.length > 0);
  return named + (hasShape ? ' (phones only within its drawn area)' : '');
}
