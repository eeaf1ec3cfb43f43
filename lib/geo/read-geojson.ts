// GeoJSON as GIS tools export it (RFC 7946), read into shapes.
import type { Point } from './ring.ts';
import { lineShape, polygonShape, type Shape } from './shape.ts';

type Path = readonly (string | number)[];

/** Says what is wrong, and where in the GeoJSON. */
export class GeoJsonError extends Error {
  readonly path: Path;

  constructor(path: Path, message: string) {
    super(message);
    this.path = path;
  }
}

const TYPES =
  'Polygon, MultiPolygon, Point, MultiPoint, LineString, MultiLineString, GeometryCollection, Feature or FeatureCollection';
const MOST_LEVELS = 32;
const LONGITUDE_FIRST = 'GeoJSON puts longitude first, unlike CAP: swap each pair';

/** Throws a GeoJsonError. Nothing is passed over, since a filter that lost a part would lose alerts in silence. */
export function readGeoJson(value: unknown, path: Path = []): Shape[] {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || path.length > MOST_LEVELS)
    throw new GeoJsonError(path, `must be a GeoJSON object: a ${TYPES}`);
  const object = value as Record<string, unknown>;
  const one = <Read>(key: string, read: Reader<Read>): Read => read(object[key], [...path, key]);
  const each = <Read>(key: string, read: Reader<Read>): Read[] => listOf(object[key], [...path, key], read);

  switch (object.type) {
    case 'FeatureCollection':
      return each('features', readGeoJson).flat();
    case 'Feature':
      return one('geometry', readGeoJson);
    case 'GeometryCollection':
      return each('geometries', readGeoJson).flat();
    case 'MultiPolygon':
      return each('coordinates', readPolygon);
    case 'Polygon':
      return [one('coordinates', readPolygon)];
    case 'MultiLineString':
      return each('coordinates', readPoints).map(lineShape);
    case 'LineString':
      return [lineShape(one('coordinates', readPoints))];
    case 'MultiPoint':
      return one('coordinates', readPoints).map((point) => lineShape([point]));
    case 'Point':
      return [lineShape(unlessSwapped([one('coordinates', readPoint)], path))];
    default:
      throw new GeoJsonError([...path, 'type'], `must be ${TYPES}`);
  }
}

type Reader<Read> = (value: unknown, path: Path) => Read;

function listOf<Read>(value: unknown, path: Path, read: Reader<Read>): Read[] {
  if (!Array.isArray(value)) throw new GeoJsonError(path, 'must be a list; check the depth of the brackets');
  if (value.length === 0) throw new GeoJsonError(path, 'is empty, so it would match nothing');
  return value.map((item, index) => read(item, [...path, index]));
}

function readPolygon(value: unknown, path: Path): Shape {
  const rings = listOf(value, path, readPoints);
  const thin = rings.findIndex((ring) => new Set(ring.map(String)).size < 3);
  if (thin >= 0) throw new GeoJsonError([...path, thin], 'encloses nothing; a ring needs three corners');
  const shape = polygonShape(rings);
  const stray = shape.holes.findIndex(({ points }) => !points.some((point) => shape.outline.encloses(point)));
  if (stray < 0) return shape;
  const message =
    'is a hole, since it is not the first ring, but lies outside that; several pieces need a MultiPolygon';
  throw new GeoJsonError([...path, stray + 1], message);
}

function readPoints(value: unknown, path: Path): Point[] {
  return unlessSwapped(listOf(value, path, readPoint), path);
}

function readPoint(value: unknown, path: Path): Point {
  const [x, y] = Array.isArray(value) ? (value as unknown[]) : [];
  if (typeof x !== 'number' || typeof y !== 'number')
    throw new GeoJsonError(path, 'must be [longitude, latitude], as two numbers; check the depth of the brackets');
  if (Math.abs(x) <= 360 && Math.abs(y) <= 90) return [x, y];
  const advice = Math.abs(x) <= 90 && Math.abs(y) <= 180 ? LONGITUDE_FIRST : 'export it in degrees, as EPSG:4326';
  throw new GeoJsonError(path, `[${x}, ${y}] is not on the Earth; ${advice}`);
}

/** Latitude first, the eastern United States is still in range. */
function unlessSwapped(points: Point[], path: Path): Point[] {
  if (points.every(([x, y]) => y < -64 && x > 15 && x < 60))
    throw new GeoJsonError(path, `lies in Antarctica; ${LONGITUDE_FIRST}`);
  return points;
}
