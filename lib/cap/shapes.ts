import { crossesItself } from './crossing.ts';
import { quote } from './finding.ts';
import type { ValueContext, ValueReader } from './values.ts';
import type { XmlElement } from './xml.ts';

const [SPACE, PLUS, COMMA, MINUS, POINT, ZERO, NINE] = [32, 43, 44, 45, 46, 48, 57];
const PAIR = /^[+-]?(\d+(\.\d*)?|\.\d+),[+-]?(\d+(\.\d*)?|\.\d+)$/;

/**
 * Reads `lat,lon lat,lon` into latitude, longitude, latitude and so on, or gives nothing if the text has another form.
 * Polygons are most of the bytes of many alerts, so this reads the digits in one pass, without splitting.
 */
export function parseCoordinates(text: string): number[] | undefined {
  const numbers: number[] = [];
  const end = text.length;
  for (let at = 0; at < end;) {
    const sign = text.charCodeAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    let digits = 0;
    let whole = 0;
    let scale = 0;
    let code = SPACE;
    for (; at < end; at++) {
      code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) {
        digits++;
        if (scale > 1e18) continue;
        whole = whole * 10 + (code - ZERO);
        scale *= 10;
      } else if (code === POINT && scale === 0) scale = 1;
      else break;
    }
    if (digits === 0) return undefined;
    numbers.push((sign === MINUS ? -whole : whole) / (scale || 1));
    if (numbers.length % 2 === 1) {
      if (code !== COMMA) return undefined;
      at++;
    } else {
      if (at < end && code > SPACE) return undefined;
      while (at < end && text.charCodeAt(at) <= SPACE) at++;
    }
  }
  return numbers.length % 2 === 0 ? numbers : undefined;
}

/** Mends spaces round a comma, spaces that are not XML's, and the exponents that programs print for small numbers. */
function tidy(text: string): string {
  return text
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/ ?, ?/g, ',')
    .replace(/(?<![\d.])\d(\.\d+)?e-\d\d?(?![\d.])/gi, (number) =>
      Number(number)
        .toFixed(12)
        .replace(/\.?0+$/, ''),
    );
}

export const readPolygon: ValueReader = (original, element, context) => {
  let text = original;
  let ring = parseCoordinates(text);
  if (!ring) {
    text = tidy(text);
    ring = parseCoordinates(text);
    if (!ring?.length) {
      const found = quote(text.split(' ').find((pair) => !PAIR.test(pair)) ?? text);
      const message = `polygon holds ${found}; CAP needs latitude,longitude pairs, separated by spaces`;
      context.report(element, 'error', 'cap.polygon', message);
      return undefined;
    }
    context.report(element, 'repairable', 'cap.shape-format', 'polygon has stray spaces or exponents; read without');
  }
  if (!checkPlace(ring, element, context)) return undefined;

  const [latitude = 0, longitude = 0] = ring;
  if (latitude !== ring.at(-2) || longitude !== ring.at(-1)) {
    const first = /^\S+/.exec(text)?.[0] ?? '';
    const message = `polygon does not end at its first point, ${quote(first)}; closed`;
    context.report(element, 'repairable', 'cap.polygon-open', message);
    ring.push(latitude, longitude);
    text += ` ${first}`;
  }
  if (ring.length < 8) {
    // The minimum is new in CAP 1.2.
    const level = context.version === '1.2' ? 'error' : 'warning';
    const message = 'polygon encloses nothing; it needs three corners, and then the first again';
    context.report(element, level, 'cap.polygon-points', message);
    return text;
  }
  const crossing = crossesItself(unwrapped(ring));
  if (crossing === 'yes') {
    context.report(
      element,
      'warning',
      'cap.polygon-crossing',
      'polygon crosses itself; receivers differ on its inside',
    );
  } else if (crossing === 'unknown') {
    const message = 'polygon is too intricate to check whether it crosses itself';
    context.report(element, 'warning', 'cap.polygon-intricate', message);
  }
  return text;
};

/** Makes longitudes run on past 180, so that a ring over the antimeridian is not taken to cross itself. */
function unwrapped(ring: number[]): number[] {
  for (let at = 3; at < ring.length; at += 2) {
    const step = (ring[at] as number) - (ring[at - 2] as number);
    if (step > 180 || step < -180) ring[at] = (ring[at] as number) - 360 * Math.round(step / 360);
  }
  return ring;
}

export const readCircle: ValueReader = (original, element, context) => {
  const text = tidy(original);
  const [, centre = '', radius] = /^(\S+) (\+?(?:\d+(?:\.\d*)?|\.\d+))$/.exec(text) ?? [];
  const point = parseCoordinates(centre);
  if (!point || radius === undefined) {
    const message = `circle is ${quote(original)}; CAP needs "latitude,longitude radius", with 0 or more kilometres`;
    context.report(element, 'error', 'cap.circle', message);
    return undefined;
  }
  if (text !== original.replace(/[ \t\r\n]+/g, ' ')) {
    context.report(element, 'repairable', 'cap.shape-format', `circle is ${quote(original)}; read as ${quote(text)}`);
  }
  return checkPlace(point, element, context) ? text : undefined;
};

function checkPlace(points: readonly number[], element: XmlElement, context: ValueContext): boolean {
  let inAntarctica = true;
  for (let at = 0; at < points.length; at += 2) {
    const latitude = points[at] as number;
    const longitude = points[at + 1] as number;
    if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180) {
      const swapFits = points.every((number, index) => Math.abs(number) <= (index % 2 === 0 ? 180 : 90));
      const message =
        `${element.name} has the point ${latitude},${longitude}; latitude must be within 90 and longitude within 180` +
        (swapFits ? '. It looks as if longitude comes first: swap each pair' : '');
      context.report(element, 'error', swapFits ? 'cap.coordinates-swapped' : 'cap.coordinates', message);
      return false;
    }
    inAntarctica &&= latitude < -64 && longitude > 15 && longitude < 60;
  }
  if (!inAntarctica) return true;

  // Longitude first, the eastern United States is still in range. It lands in Antarctica.
  const isAmerican = hasUnitedStatesCode(element.parent);
  const message = `${element.name} lies in Antarctica. It looks as if longitude comes first: swap each pair`;
  context.report(element, isAmerican ? 'error' : 'warning', 'cap.coordinates-swapped', message);
  return !isAmerican;
}

const american = new WeakMap<XmlElement, boolean>();

/** Remembered for each area, since one area can hold thousands of shapes. */
function hasUnitedStatesCode(area: XmlElement | undefined): boolean {
  if (!area) return false;
  const found =
    american.get(area) ??
    (area.children ?? []).some(
      (child) => child.name === 'geocode' && /^\s*(SAME|FIPS|UGC)/i.test((child.children?.[0] ?? child).text),
    );
  american.set(area, found);
  return found;
}
