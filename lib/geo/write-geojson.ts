// Shapes as RFC 7946 wants them: cut at the antimeridian, with outlines anticlockwise and holes clockwise.
import { bboxClip } from '@turf/bbox-clip';
import { rewind } from '@turf/rewind';
import type { Geometry, MultiPolygon, Polygon, Position } from 'geojson';
import type { Point } from './ring.ts';
import { TURNS, type Shape } from './shape.ts';

/** To a centimetre, which drops the noise of arithmetic. */
const rounded = (degrees: number): number => Math.round(degrees * 1e7) / 1e7;

export function writeGeoJson(shapes: readonly Shape[]): Geometry | null {
  const polygons = shapes.filter((shape) => !isPoint(shape)).flatMap(piecesOf);
  const points = shapes.filter(isPoint).map(({ outline }) => positionOf(outline.start, 0));
  const parts: Geometry[] = [];
  if (polygons.length > 0) {
    const [first = [], second] = polygons;
    const ground: Polygon | MultiPolygon = second
      ? { type: 'MultiPolygon', coordinates: polygons }
      : { type: 'Polygon', coordinates: first };
    parts.push(rewind(ground, { mutate: true }) as Geometry);
  }
  if (points.length > 0) parts.push({ type: 'MultiPoint', coordinates: points });
  return parts.length > 1 ? { type: 'GeometryCollection', geometries: parts } : (parts[0] ?? null);
}

function isPoint({ outline: { box } }: Shape): boolean {
  return box[0] === box[2] && box[1] === box[3];
}

function positionOf([x, y]: Point, turn: number): Position {
  return [rounded(x + turn), rounded(y)];
}

function piecesOf({ outline, holes }: Shape): Position[][][] {
  const [west, , east] = outline.box;
  return TURNS.filter((turn) => west + turn < 180 && east + turn > -180).flatMap((turn) => {
    const coordinates = [outline, ...holes].map(({ points }) => points.map((point) => positionOf(point, turn)));
    const piece = bboxClip({ type: 'Polygon', coordinates }, [-180, -90, 180, 90]).geometry as Polygon;
    return piece.coordinates.length > 0 ? [piece.coordinates] : [];
  });
}
