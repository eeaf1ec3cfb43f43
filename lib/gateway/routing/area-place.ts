// A CAP area, in the terms of lib/geo.
import type { Area, Info, NamedValue } from '../../cap/model.ts';
import { sameLocations, valuesNamed } from '../../cap/named-values.ts';
import { parseCoordinates } from '../../cap/shapes.ts';
import { readCodes, type Codes, type Place } from '../../geo/place.ts';
import type { Point } from '../../geo/ring.ts';
import { circleShape, polygonShape, type Shape } from '../../geo/shape.ts';

/** A 4 MiB alert can hold enough circles to use up a function's memory. */
const MOST_CIRCLES = 10_000;

/** To be asked before `placeOf` is given an alert's areas. */
export function whyNotPlaced(infos: readonly Info[]): string | undefined {
  const circles = infos.reduce((sum, { area }) => area.reduce((more, { circle }) => more + circle.length, sum), 0);
  return circles > MOST_CIRCLES ? `it has more than ${MOST_CIRCLES} circles` : undefined;
}

const places = new WeakMap<Area, Place>();

/** Remembered, since every destination asks about the same areas. */
export function placeOf(area: Area): Place {
  const place = places.get(area) ?? { ...codesOf(area.geocode), shapes: shapesOf(area) };
  places.set(area, place);
  return place;
}

/** Past this many, circles are drawn as octagons, since each becomes a polygon in memory. */
const MOST_FINE_CIRCLES = 1000;

export function shapesOf({ polygon, circle }: Pick<Area, 'polygon' | 'circle'>): Shape[] {
  const rings = polygon.map(pointsIn).filter((points) => points.length > 0);
  const corners = circle.length > MOST_FINE_CIRCLES ? 8 : undefined;
  const circles = circle.flatMap((text) => {
    const [centre = '', radius] = text.split(' ');
    return pointsIn(centre).map((point) => circleShape(point, Number(radius), corners));
  });
  return [...rings.map((points) => polygonShape([points])), ...circles];
}

function pointsIn(text: string): Point[] {
  const numbers = parseCoordinates(text) ?? [];
  const points: Point[] = [];
  for (let at = 0; at < numbers.length; at += 2) points.push([numbers[at + 1] as number, numbers[at] as number]);
  return points;
}

/** `fips`, `zone` and `state` are HazCollect's names. */
function codesOf(geocodes: readonly NamedValue[]): Codes {
  const named = (...names: string[]): string[] => names.flatMap((name) => valuesNamed(geocodes, name));
  const fips = named('fips').map((code) => (code.length === 5 ? `0${code}` : code));
  const states = named('state').map((postal) => `${postal}CALL`);
  return readCodes([...sameLocations(geocodes), ...fips], [...named('UGC', 'NWSUGC', 'zone'), ...states]);
}
