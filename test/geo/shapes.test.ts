// Seeded properties, with Turf as the second opinion.
import { booleanIntersects } from '@turf/boolean-intersects';
import { distance } from '@turf/distance';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readGeoJson } from '../../lib/geo/read-geojson.ts';
import { anyMeet, circleShape, lineShape, shapesMeet } from '../../lib/geo/shape.ts';
import { writeGeoJson } from '../../lib/geo/write-geojson.ts';
import { polygon } from './parts.ts';

const RUNS = { seed: 2026, numRuns: 400 };
const between = (min: number, max: number) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);

/** A ring whose corners go round a centre, so that it never crosses itself, and perhaps a hole in the middle. */
const island = fc
  .tuple(
    between(-6, 6),
    between(-6, 6),
    between(0.2, 4),
    fc.array(between(1, 2), { minLength: 6, maxLength: 40 }),
    fc.boolean(),
  )
  .map(([x, y, size, reaches, hasHole]) => {
    const ring = (radii: number[]) =>
      [...radii, radii[0]].map((radius, at) => {
        const angle = (2 * Math.PI * (at % radii.length)) / radii.length + size;
        return [x + size * radius * Math.cos(angle), y + size * radius * Math.sin(angle)];
      });
    return hasHole ? polygon(ring(reaches), ring(reaches.map(() => 0.8))) : polygon(ring(reaches));
  });

const movedEast = ({ coordinates }: ReturnType<typeof polygon>, degrees: number) =>
  polygon(...coordinates.map((ring) => ring.map(([x, y]) => [((x + degrees + 540) % 360) - 180, y])));

test('shapes meet just where Turf says, in either order, and astride the antimeridian too', () => {
  const seen = new Set();
  const property = fc.property(island, island, between(172, 188), (a, b, degrees) => {
    const expected = booleanIntersects(a, b);
    seen.add(expected);
    expect(anyMeet(readGeoJson(a), readGeoJson(b))).toBe(expected);
    expect(anyMeet(readGeoJson(movedEast(b, degrees)), readGeoJson(movedEast(a, degrees)))).toBe(expected);
  });
  fc.assert(property, RUNS);
  expect(seen.size).toBe(2);
});

test('a circle holds what is within its radius, and nothing 2% beyond', () => {
  const offset = between(-3, 3);
  const property = fc.property(between(-180, 180), between(-80, 80), offset, offset, (x, y, east, north) => {
    const point = [((x + east + 540) % 360) - 180, y + north] as const;
    const kilometres = distance([x, y], [...point]);
    fc.pre(kilometres > 0.01);
    const reaches = (radius: number) => shapesMeet(circleShape([x, y], radius), lineShape([point]));
    expect([reaches(kilometres), reaches(kilometres / 1.02)]).toEqual([true, false]);
  });
  fc.assert(property, RUNS);
});

test('written GeoJSON covers the same points for a reader that knows nothing of the antimeridian', () => {
  const property = fc.property(island, between(-8, 8), between(-8, 8), (shape, x, y) => {
    const written = writeGeoJson(readGeoJson(movedEast(shape, 180)))!;
    const point = (longitude: number) => ({ type: 'Point', coordinates: [longitude, y + 0.00037] });
    const moved = ((x + 0.00037 + 720) % 360) - 180;
    expect(booleanIntersects(written, point(moved))).toBe(booleanIntersects(shape, point(x + 0.00037)));
    expect(Math.max(...written.coordinates.flat(3).map(Math.abs))).toBeLessThanOrEqual(180);
  });
  fc.assert(property, RUNS);
});
