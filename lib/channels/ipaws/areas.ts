// IPAWS routes by SAME geocodes alone, and EAS reads only those of the first area.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Area, Info, NamedValue } from '../../cap/model.ts';
import { isNamed, isSameGeocode, sameLocations } from '../../cap/named-values.ts';
import { isSameCode } from '../../geo/same.ts';
import { parseUgc, stateByPostal } from '../../geo/ugc.ts';
import { change } from '../outcome.ts';

const asGeocode = (value: string): NamedValue => ({ valueName: 'SAME', value });

/** The SAME code of the very same ground. A zone has none, since it need not follow county lines. */
export function sameEquivalent(geocode: NamedValue): string | undefined {
  const { value } = geocode;
  if (isSameGeocode(geocode)) return isSameCode(value) ? value : undefined;
  if (isNamed(geocode, 'fips')) return /^\d{5}$/.test(value) ? `0${value}` : undefined;
  if (isNamed(geocode, 'state')) return inState(value, '000');
  const ugc = isNamed(geocode, 'UGC') ? parseUgc(value) : undefined;
  if (ugc?.type !== 'county' || ugc.extent === 'all-or-part') return undefined;
  return inState(ugc.state, ugc.number ?? '000');
}

function inState(postal: string, county: string): string | undefined {
  const state = stateByPostal(postal.toUpperCase());
  return state && `0${state.fips}${county}`;
}

/** Gives an area with no SAME geocode the equivalents of those that it has. Where the sender gave any, they stand. */
export function withSameGeocodes(area: Area, changes: Change[], channel: 'ipaws' | 'wea'): Area {
  if (area.geocode.some(({ valueName, value }) => valueName === 'SAME' && value !== '')) return area;
  const underOtherName = area.geocode.filter(isSameGeocode);
  const sources = underOtherName.length > 0 ? underOtherName : area.geocode;
  const codes = [...new Set(sources.flatMap((geocode) => sameEquivalent(geocode) ?? []))];
  if (codes.length === 0) return area;
  const message = `${quote(area.areaDesc)} is given the SAME form of its geocodes: ${nameSome(codes)}`;
  changes.push(change(`${channel}.geocodes-added`, message));
  return { ...area, geocode: [...area.geocode, ...codes.map(asGeocode)] };
}

export function locationsBeyondFirstArea({ area: [first, ...others] }: Info): string[] {
  const inFirst = new Set(sameLocations(first?.geocode ?? []));
  return [...new Set(others.flatMap(({ geocode }) => sameLocations(geocode)))].filter((code) => !inFirst.has(code));
}

/** The other areas stay as they are, for the channels that read them all. */
export function withEveryLocationFirst(info: Info, changes: Change[]): Info {
  const [first, ...others] = info.area;
  const codes = locationsBeyondFirstArea(info);
  if (!first || codes.length === 0) return info;
  const message = `EAS reads only the first area, so it is given the codes of the others: ${nameSome(codes)}`;
  changes.push(change('ipaws.areas-merged', message));
  return { ...info, area: [{ ...first, geocode: [...first.geocode, ...codes.map(asGeocode)] }, ...others] };
}
