// A phone tests its own position against the shapes, so they must be few and leave no doubt about their inside.
import { crossesItself } from '../../cap/crossing.ts';
import { error, quote, warning, type Remark } from '../../cap/finding.ts';
import { isSameGeocode, sameLocations } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { isSameCode } from '../../geo/same.ts';
import { eachArea, eachGeocode } from '../rule-makers.ts';
import { MAX_POINTS, MAX_SHAPES, pointsOf, type Point } from './limits.ts';

const hasLocation = eachInfo(({ area }, path) =>
  area.some(({ geocode }) => sameLocations(geocode).length > 0)
    ? []
    : [
        error(
          'wea.geocode-missing',
          `${path}/area[1]/geocode`,
          'there is no SAME geocode; WEA needs one, shapes or no',
        ),
      ],
);

const locationsHaveSixDigits = eachGeocode((geocode, at) => {
  const message = `the SAME geocode is ${quote(geocode.value)}; WEA needs six digits`;
  return isSameGeocode(geocode) && !isSameCode(geocode.value) ? [error('wea.geocode', at, message)] : [];
});

/** Counted for each info, since the Spanish one repeats the areas of the English. */
const shapesAreFew = eachInfo(({ area }, path) => {
  const polygons = area.flatMap(({ polygon }) => polygon);
  const circles = area.flatMap(({ circle }) => circle).length;
  const shapes = polygons.length + circles;
  const points = polygons.reduce((sum, ring) => sum + pointsOf(ring).length, circles);
  const at = `${path}/area[1]`;
  return [
    ...(shapes > MAX_SHAPES ? [error('wea.shapes', at, `there are ${shapes} shapes; WEA allows ${MAX_SHAPES}`)] : []),
    ...(points > MAX_POINTS ? [error('wea.points', at, `there are ${points} points; WEA allows ${MAX_POINTS}`)] : []),
  ];
});

/** Relative to the first point, and running on past 180, so that a ring over the antimeridian keeps its shape. */
function flattened(points: readonly Point[]): Point[] {
  const [latitude, longitude] = points[0] ?? [0, 0];
  return points.map(([y, x]) => [y - latitude, x - longitude - 360 * Math.round((x - longitude) / 360)]);
}

function enclosesNothing(points: readonly Point[]): boolean {
  const doubled = points.reduce((sum, [y, x], index) => {
    const [nextY, nextX] = points[index + 1] ?? [0, 0];
    return sum + x * nextY - nextX * y;
  }, 0);
  return Math.abs(doubled) < 1e-12;
}

function checkPolygon(polygon: string, at: string): Remark[] {
  const points = flattened(pointsOf(polygon));
  if (points.length === 0) return [];
  if (crossesItself(points.flat()) === 'yes') return [error('wea.polygon-crossing', at, 'polygon crosses itself')];
  if (enclosesNothing(points)) return [error('wea.shape-empty', at, 'polygon encloses nothing, so no phone is in it')];
  const corners = points.slice(1);
  return new Set(corners.map(String)).size < corners.length
    ? [error('wea.polygon-repeat', at, 'polygon has one corner twice; WEA allows that only for the closing point')]
    : [];
}

function checkCircle(circle: string, at: string): Remark[] {
  const message = 'circle has a radius of 0, so no phone is in it';
  return Number(circle.split(' ')[1]) === 0 ? [error('wea.shape-empty', at, message)] : [];
}

const shapesAreSound = eachArea((area, path) =>
  (['polygon', 'circle'] as const).flatMap((name) =>
    area[name].flatMap((shape, index) => {
      const at = `${path}/${name}[${index + 1}]`;
      const faults = name === 'polygon' ? checkPolygon(shape, at) : checkCircle(shape, at);
      const isFine = /\.\d{5}/.test(name === 'polygon' ? shape : shape.replace(/ .*/, ''));
      return isFine
        ? [...faults, warning('wea.precision', at, `${name} has more than the 4 decimals advised`)]
        : faults;
    }),
  ),
);

export const AREA_RULES: readonly Rule[] = [hasLocation, locationsHaveSixDigits, shapesAreFew, shapesAreSound];
