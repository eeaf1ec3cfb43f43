// What the geocodes of ordinary CAP mean, in the terms that HazCollect has.
import type { NamedValue } from '../../cap/model.ts';
import { isNamed, isSameGeocode } from '../../cap/named-values.ts';
import { isSameCode } from '../../geo/same.ts';
import { stateByFips, STATES, type State } from '../../geo/states.ts';
import { isZoneCode, stateByPostal } from '../../geo/ugc.ts';

/** A county or a zone: what one area of an NWEM names. */
export interface Place {
  geoType: 'county' | 'zone';
  /** Five-digit FIPS, or a zone such as KYZ018. */
  code: string;
  /** Postal. For a marine zone, the two letters of its waters. */
  state: string;
}

export type Extent =
  | { kind: 'place'; place: Place; isPartOfCounty: boolean }
  | { kind: 'states'; states: readonly State[] }
  /** Of a scheme that we read, but malformed, or at sea where there are no counties. */
  | { kind: 'unusable' }
  /** Of some other scheme. */
  | { kind: 'foreign' };

const UNUSABLE: Extent = { kind: 'unusable' };

export function extentOf(geocode: NamedValue): Extent {
  const code = geocode.value.toUpperCase();
  if (code === '') return { kind: 'foreign' };
  if (isSameGeocode(geocode)) return ofSame(code);
  if (isNamed(geocode, 'fips')) return ofSame(code.length === 5 ? `0${code}` : code);
  if (isNamed(geocode, 'UGC') || isNamed(geocode, 'zone')) return ofUgc(code);
  return isNamed(geocode, 'state') ? ofState(stateByPostal(code)) : { kind: 'foreign' };
}

export function namesPlaces(geocode: NamedValue): boolean {
  const { kind } = extentOf(geocode);
  return kind === 'place' || kind === 'states';
}

function ofState(state: State | undefined): Extent {
  return state ? { kind: 'states', states: [state] } : UNUSABLE;
}

function ofSame(code: string): Extent {
  if (code === '000000') return { kind: 'states', states: STATES };
  const state = isSameCode(code) ? stateByFips(code.slice(1, 3)) : undefined;
  if (!state || code.endsWith('000')) return ofState(state);
  const place: Place = { geoType: 'county', code: code.slice(1), state: state.postal };
  return { kind: 'place', place, isPartOfCounty: !code.startsWith('0') };
}

function ofUgc(code: string): Extent {
  const letters = code.slice(0, 2);
  if (isZoneCode(code))
    return { kind: 'place', place: { geoType: 'zone', code, state: letters }, isPartOfCounty: false };
  const state = stateByPostal(letters);
  if (/^..[CZ](000|ALL)$/.test(code)) return ofState(state);
  return state && /^..C\d{3}$/.test(code) ? ofSame(`0${state.fips}${code.slice(3)}`) : UNUSABLE;
}
