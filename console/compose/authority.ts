import { countiesOf, stateByPostal } from '../../lib/geo/ugc.ts';
import type { Outlet } from '../api/calls.ts';
import type { Directory } from '../api/shapes.ts';
import { nameOfPlace } from '../cap/places.ts';

export interface Offer {
  /** A SAME location, or a zone. */
  place: string;
  name: string;
  state: string;
}

export const directoriesOf = (outlets: readonly Outlet[]): Directory[] =>
  outlets.flatMap(({ directory }) => directory ?? []);

/** Where our COGs may warn. Only HazCollect reads zones, so they are offered only in a state with no county. */
export function authorityOf(outlets: readonly Outlet[]): Offer[] {
  const areas = directoriesOf(outlets).flatMap(({ areas }) => areas);
  const withCounties = new Set(areas.filter(({ geoType }) => geoType === 'county').map(({ state }) => state));
  const offers = areas
    .filter(({ geoType, state }) => geoType === 'county' || !withCounties.has(state))
    .map(({ geoType, code, name, state }) => ({
      place: geoType === 'county' ? `0${code}` : code,
      name: `${name || code}, ${state}`,
      state,
    }));
  return [...new Map(offers.map((offer) => [offer.place, offer])).values()].sort((a, b) =>
    a.name.localeCompare(b.name),
  );
}

/** For a gateway with no directory to ask. */
export function countiesIn(postal: string): Offer[] {
  const state = stateByPostal(postal);
  return (state ? countiesOf(state) : []).map((fips) => ({
    place: `0${fips}`,
    name: nameOfPlace(`0${fips}`),
    state: postal,
  }));
}
