// The profile's rules about areas. The server reads only their geocodes.
import { error, quote, warning, type Remark } from '../../cap/finding.ts';
import type { NamedValue } from '../../cap/model.ts';
import { isNamed } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { countyName } from '../../geo/same.ts';
import { isZoneCode, stateByPostal } from '../../geo/ugc.ts';
import { nwemLanguageOf } from './language.ts';
import { extentOf } from './places.ts';

/** Appendix A prefers one geocode in an area, but its interim notes say that the server takes several. */
const areasHaveGeocodes = eachInfo(({ area }, path) => {
  if (area.length === 0) return [error('nwem.area', `${path}/area`, 'there is no area; HazCollect needs at least one')];
  return area.flatMap(({ geocode }, index) => {
    const at = `${path}/area[${index + 1}]/geocode`;
    return geocode.length === 0
      ? [error('nwem.geocode-missing', at, 'the area has no geocode, and HazCollect ignores polygons and circles')]
      : geocode.flatMap((each, position) => checkGeocode(each, `${at}[${position + 1}]`));
  });
});

function checkGeocode(geocode: NamedValue, at: string): Remark[] {
  const { valueName, value } = geocode;
  const found = `the ${valueName} code ${quote(value)}`;
  if (isNamed(geocode, 'fips')) {
    if (!/^\d{5}$/.test(value)) return [error('nwem.fips', at, `${found} is not five digits`)];
    return countyName(value) === undefined ? [warning('nwem.fips-unknown', at, `${found} names no known county`)] : [];
  }
  if (isNamed(geocode, 'zone')) {
    return isZoneCode(value) ? [] : [error('nwem.zone', at, `${found} is not a zone such as KYZ018`)];
  }
  if (isNamed(geocode, 'state')) {
    return stateByPostal(value)
      ? [warning('nwem.state-ignored', at, `HazCollect ignores ${found}; give each county's fips code`)]
      : [error('nwem.state', at, `${found} is not a state's two-letter postal code`)];
  }
  const message = `the geocode is named ${quote(valueName)}; HazCollect takes fips, zone and state`;
  return [error('nwem.geocode-name', at, message)];
}

function isOutsidePuertoRico(geocode: NamedValue): boolean {
  const extent = extentOf(geocode);
  if (extent.kind === 'place') return extent.place.state !== 'PR';
  return extent.kind === 'states' && extent.states.some(({ postal }) => postal !== 'PR');
}

const spanishIsForPuertoRico = eachInfo((info, path) => {
  if (nwemLanguageOf(info) !== 'es') return [];
  const outside = info.area.flatMap(({ geocode }) => geocode).find(isOutsidePuertoRico);
  if (!outside) return [];
  const message = `HazCollect takes Spanish only for Puerto Rico, and ${quote(outside.value)} is elsewhere`;
  return [error('nwem.spanish', `${path}/language`, message)];
});

export const AREA_RULES: readonly Rule[] = [areasHaveGeocodes, spanishIsForPuertoRico];
