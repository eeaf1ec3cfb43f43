import { shorten } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { comparePlaces } from '../../geo/compare-places.ts';
import { either, NO, unknown, type Overlap } from '../../geo/overlap.ts';
import { readCodes, type Place } from '../../geo/place.ts';
import { readGeoJson } from '../../geo/read-geojson.ts';
import { placeOf, whyNotPlaced } from './area-place.ts';
import { messageOf } from '../gateway.ts';
import type { Areas, LoadZoneCounties } from '../match.ts';

const wantedPlaces = new WeakMap<Areas, Place>();

function wantedBy(areas: Areas): Place {
  let place = wantedPlaces.get(areas);
  if (!place) {
    const { same = [], ugc = [], geometry } = areas;
    place = { ...readCodes(same, ugc), shapes: geometry === undefined ? [] : readGeoJson(geometry) };
    wantedPlaces.set(areas, place);
  }
  return place;
}

/** Never throws: an unwanted warning costs less than a lost one, so a fault is one more reason for not knowing. */
export async function matchAreas(areas: Areas, { info }: Alert, loadZones?: LoadZoneCounties): Promise<Overlap> {
  const tooMuch = whyNotPlaced(info);
  if (tooMuch) return unknown(tooMuch);
  let found = info.some(({ area }) => area.length === 0) ? unknown('an info has no area') : NO;
  try {
    const wanted = wantedBy(areas);
    for (const { area } of info) {
      for (const place of area.map(placeOf)) {
        const table = loadZones && place.zones.length + wanted.zones.length > 0 ? await loadZones() : undefined;
        found = either(found, await comparePlaces(place, wanted, table));
        if (found.is === 'yes') return found;
      }
    }
    return found;
  } catch (fault) {
    return unknown(shorten(messageOf(fault), 300));
  }
}
