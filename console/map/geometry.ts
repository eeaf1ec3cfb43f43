// Rings of longitude and latitude, as SVG paths whose units are degrees.
import { parseCoordinates } from '../../lib/cap/shapes.ts';

export type Ring = readonly (readonly number[])[];

export interface Box {
  west: number;
  east: number;
  south: number;
  north: number;
}

export interface Outline {
  path: string;
  box: Box;
}

export function boxRound(boxes: readonly Box[]): Box | undefined {
  if (boxes.length === 0) return undefined;
  return boxes.reduce((a, b) => ({
    west: Math.min(a.west, b.west),
    east: Math.max(a.east, b.east),
    south: Math.min(a.south, b.south),
    north: Math.max(a.north, b.north),
  }));
}

export const overlap = (a: Box, b: Box): boolean =>
  a.west <= b.east && b.west <= a.east && a.south <= b.north && b.south <= a.north;

/** The Aleutians and Guam lie across the 180th meridian, and are drawn to the west of the rest. */
const SEAM = 130;

export function outlineOf(rings: readonly Ring[]): Outline {
  const box = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  let path = '';
  for (const ring of rings) {
    const [first = 0] = ring[0] ?? [];
    const anchor = first > SEAM ? first - 360 : first;
    ring.forEach(([longitude = 0, y = 0], index) => {
      const x = longitude - 360 * Math.round((longitude - anchor) / 360);
      [box.west, box.east] = [Math.min(box.west, x), Math.max(box.east, x)];
      [box.south, box.north] = [Math.min(box.south, y), Math.max(box.north, y)];
      path += `${index === 0 ? 'M' : 'L'}${x.toFixed(4)} ${y.toFixed(4)}`;
    });
    if (ring.length > 0) path += 'Z';
  }
  return { path, box };
}

export function polygonRing(polygon: string): Ring {
  const numbers = parseCoordinates(polygon) ?? [];
  return Array.from({ length: numbers.length / 2 }, (_, at) => [numbers[2 * at + 1] ?? 0, numbers[2 * at] ?? 0]);
}

const KILOMETRES_A_DEGREE = 111.2;
const CIRCLE_CORNERS = 48;

/** How much shorter a degree of longitude is than one of latitude. */
export const squeezeAt = (latitude: number): number => Math.max(Math.cos((latitude * Math.PI) / 180), 0.1);

export function circleRing(circle: string): Ring {
  const [latitude = NaN, longitude = NaN, radius = NaN] = circle.split(/[,\s]+/).map(Number);
  if (Number.isNaN(latitude + longitude + radius)) return [];
  const degrees = radius / KILOMETRES_A_DEGREE;
  return Array.from({ length: CIRCLE_CORNERS }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / CIRCLE_CORNERS;
    return [longitude + (degrees * Math.cos(angle)) / squeezeAt(latitude), latitude + degrees * Math.sin(angle)];
  });
}
