import { parseCoordinates } from '../../cap/shapes.ts';

export const MAX_SHORT_TEXT = 90;
export const MAX_LONG_TEXT = 360;
export const MAX_HOURS = 24;
export const MAX_SHAPES = 10;
export const MAX_POINTS = 100;

/** In code points, so that an emoji counts once. */
export function characterCount(text: string): number {
  return text.replace(/[\udc00-\udfff]/g, '').length;
}

export type Point = readonly [latitude: number, longitude: number];

/** With the closing point, which counts against the limits. */
export function pointsOf(polygon: string): Point[] {
  const numbers = parseCoordinates(polygon) ?? [];
  return Array.from({ length: numbers.length / 2 }, (_, at) => [numbers[2 * at] ?? 0, numbers[2 * at + 1] ?? 0]);
}
