// The US Census Bureau's counties and states, by way of us-atlas. Fetched when a map is first shown.
import type { MultiPolygon, Polygon } from 'geojson';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import shapesUrl from 'us-atlas/counties-10m.json?url';
import type { Area } from '../../lib/cap/model.ts';
import { placesIn } from '../cap/places.ts';
import { circleRing, outlineOf, polygonRing, type Outline } from './geometry.ts';

/** Each by its FIPS code. */
export interface Atlas {
  counties: ReadonlyMap<string, Outline>;
  states: ReadonlyMap<string, Outline>;
}

let loading: Promise<Atlas> | undefined;

export function loadAtlas(): Promise<Atlas> {
  loading ??= fetchAtlas().catch((fault: unknown) => {
    loading = undefined;
    throw fault;
  });
  return loading;
}

async function fetchAtlas(): Promise<Atlas> {
  const response = await fetch(new URL(shapesUrl, import.meta.url));
  if (!response.ok) throw new Error(`the county shapes gave HTTP ${response.status}`);
  const topology = (await response.json()) as Topology<Record<keyof Atlas, GeometryCollection>>;
  const layer = (name: keyof Atlas): Map<string, Outline> =>
    new Map(
      feature(topology, topology.objects[name]).features.map(({ id, geometry }) => {
        const shape = geometry as Polygon | MultiPolygon;
        return [String(id), outlineOf(shape.type === 'Polygon' ? shape.coordinates : shape.coordinates.flat())];
      }),
    );
  return { counties: layer('counties'), states: layer('states') };
}

/** Of SAME locations. Part of a county is drawn as the whole; zones and waters have no shape here. */
export function outlinesOfPlaces({ counties, states }: Atlas, places: readonly string[]): Outline[] {
  return places.flatMap((code) => {
    if (code === '000000') return [...states.values()];
    return (code.endsWith('000') ? states.get(code.slice(1, 3)) : counties.get(code.slice(1))) ?? [];
  });
}

export function outlinesOfAreas(atlas: Atlas, areas: readonly Area[]): { places: Outline[]; drawn: Outline[] } {
  const rings = areas.flatMap(({ polygon, circle }) => [...polygon.map(polygonRing), ...circle.map(circleRing)]);
  return {
    places: outlinesOfPlaces(atlas, placesIn(areas)),
    drawn: rings.filter((ring) => ring.length > 0).map((ring) => outlineOf([ring])),
  };
}
