// An alert's ground, for a map.
import type { Geometry } from 'geojson';
import type { Alert, Area } from '../../cap/model.ts';
import { zonesToMap } from '../../geo/compare-codes.ts';
import { loadCounties } from '../../geo/load-counties.ts';
import { boxOf } from '../../geo/ring.ts';
import { boxShape, type Shape } from '../../geo/shape.ts';
import { writeGeoJson } from '../../geo/write-geojson.ts';
import { placeOf, shapesOf } from '../routing/area-place.ts';

export interface Drawing {
  geometry: Geometry | null;
  /** `bounds`: there were too many points, so it is the box round them. */
  geometrySource: 'alert' | 'counties' | 'mixed' | 'bounds' | null;
  /** False if some of the alert's ground has no outline, and is not drawn. */
  geometryComplete: boolean;
}

/** About 1.3 MB of JSON at most, so that any alert fits a page. */
const MOST_POINTS = 50_000;

const hasShapes = ({ polygon, circle }: Area): boolean => polygon.length + circle.length > 0;

export async function drawingOf({ info }: Alert): Promise<Drawing> {
  const areas = info.flatMap(({ area }) => area);
  // Infos in several languages repeat their shapes.
  const distinct = (kind: 'polygon' | 'circle'): string[] => [...new Set(areas.flatMap((area) => area[kind]))];
  const own = shapesOf({ polygon: distinct('polygon'), circle: distinct('circle') });
  const { ground, isComplete } = await countyGround(areas.filter((area) => !hasShapes(area)));
  const shapes = [...own, ...ground];
  const geometryComplete = isComplete && shapes.length > 0;

  if (shapes.reduce((sum, { outline }) => sum + outline.points.length, 0) > MOST_POINTS)
    return { geometry: writeGeoJson([boundsOf(shapes)]), geometrySource: 'bounds', geometryComplete };
  const source = own.length === 0 ? 'counties' : ground.length === 0 ? 'alert' : 'mixed';
  return { geometry: writeGeoJson(shapes), geometrySource: shapes.length > 0 ? source : null, geometryComplete };
}

async function countyGround(areas: readonly Area[]): Promise<{ ground: Shape[]; isComplete: boolean }> {
  const places = areas.map(placeOf);
  const codes = [...new Set(places.flatMap(({ same }) => same))];
  if (codes.length === 0) return { ground: [], isComplete: areas.length === 0 };
  const counties = await loadCounties();
  const allNamed = places.every(
    (place) => place.same.length > 0 && place.unreadable.length === 0 && zonesToMap(place, undefined).length === 0,
  );
  return { ground: counties.groundOf(codes), isComplete: allNamed && codes.every((code) => counties.has(code)) };
}

function boundsOf(shapes: readonly Shape[]): Shape {
  const corners = shapes.flatMap(({ outline: { box } }) => [[box[0], box[1]] as const, [box[2], box[3]] as const]);
  return boxShape(boxOf(corners));
}
