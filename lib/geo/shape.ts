// Pieces of ground, and whether they meet. Edges are straight on the plane of longitude and latitude, as in GeoJSON.
import { circle } from '@turf/circle';
import { boxesMeet, boxOf, Ring, widened, type Box, type Point } from './ring.ts';

/** A point or a line is a shape whose outline encloses nothing. */
export interface Shape {
  outline: Ring;
  holes: readonly Ring[];
}

export const TURNS = [0, -360, 360] as const;

/** From an outline and its holes, each of at least one point. */
export function polygonShape([outer = [], ...inner]: readonly (readonly Point[])[]): Shape {
  const outline = ringFrom(outer, -180);
  return { outline, holes: inner.map((hole) => ringFrom(hole, outline.box[0] - 1)) };
}

export function lineShape(points: readonly Point[]): Shape {
  return polygonShape([[...points, ...points.toReversed()]]);
}

export function boxShape([west, south, east, north]: Box): Shape {
  // prettier-ignore
  return { outline: new Ring([[west, south], [east, south], [east, north], [west, north], [west, south]]), holes: [] };
}

/** The Earth is not quite a sphere. */
const EARTH_ALLOWANCE = 1.006;
/** Nearly a hemisphere. Beyond it, a ring no longer says which side is meant. */
const WIDEST_CIRCLE = 9000;

/** A polygon that holds the whole circle. */
export function circleShape(centre: Point, kilometres: number, corners = 64): Shape {
  if (kilometres === 0) return lineShape([centre]);
  if (kilometres > WIDEST_CIRCLE) return boxShape([-180, -90, 180, 90]);
  // At a pole itself every bearing is south, or north.
  const offPole = [centre[0], Math.min(Math.max(centre[1], -89.9999), 89.9999)];
  const toCorner = (kilometres * EARTH_ALLOWANCE) / Math.cos(Math.PI / corners);
  const { geometry } = circle(offPole, toCorner, { steps: corners });
  return polygonShape(geometry.coordinates as [number, number][][]);
}

/** Closed, and placed so that its western end is within one turn east of `west`. */
function ringFrom(given: readonly Point[], west: number): Ring {
  const ring = new Ring(flattened(isClosed(given) && given.length > 1 ? given : [...given, given[0] as Point]));
  return ring.movedEast(-360 * Math.floor((ring.box[0] - west) / 360));
}

function isClosed(points: readonly Point[]): boolean {
  return points[0]?.[0] === points.at(-1)?.[0] && points[0]?.[1] === points.at(-1)?.[1];
}

/** Lays a ring of the globe on the plane. */
function flattened(points: readonly Point[]): readonly Point[] {
  const [west, , east] = boxOf(points);
  if (east - west <= 180) return points;
  const shortWay = unwrapped(points, (step) => step > 180);
  const box = boxOf(shortWay);
  if (isClosed(shortWay) && box[0] < box[2]) return shortWay;
  // An edge from -180 to 180 is how a band round the world is drawn.
  const band = unwrapped(points, (step) => step > 180 && step !== 360);
  if (isClosed(band)) return band;
  // The ring goes round a pole.
  const [first, last] = [band[0], band.at(-1)] as [Point, Point];
  const pole = box[1] + box[3] > 0 ? 90 : -90;
  return [...band, [last[0], pole], [first[0], pole], first];
}

function unwrapped(points: readonly Point[], crosses: (step: number) => boolean): Point[] {
  let turn = 0;
  return points.map(([x, y], index) => {
    const step = x - (points[index - 1]?.[0] ?? x);
    if (crosses(Math.abs(step))) turn -= 360 * Math.round(step / 360);
    return [x + turn, y];
  });
}

export function boxMovedEast(box: Box, degrees: number): Box {
  return degrees === 0 ? box : [box[0] + degrees, box[1], box[2] + degrees, box[3]];
}

/** Whether two shapes share any ground, if only a point of their borders, or come within a distance of each other. */
export function shapesMeet(a: Shape, b: Shape, kilometres = 0): boolean {
  const reach = widened(a.outline.box, kilometres);
  return TURNS.some(
    (turn) => boxesMeet(reach, boxMovedEast(b.outline.box, turn)) && meetOnPlane(a, movedEast(b, turn), kilometres),
  );
}

export function anyMeet(these: readonly Shape[], those: readonly Shape[]): boolean {
  return these.some((a) => those.some((b) => shapesMeet(a, b)));
}

function movedEast(shape: Shape, degrees: number): Shape {
  if (degrees === 0) return shape;
  return { outline: shape.outline.movedEast(degrees), holes: shape.holes.map((hole) => hole.movedEast(degrees)) };
}

function meetOnPlane(a: Shape, b: Shape, kilometres: number): boolean {
  // Unless their borders meet, one shape is wholly in the other or wholly out of it, so one point of each will tell.
  if (holds(a, b.outline.start) || holds(b, a.outline.start)) return true;
  const borders = [b.outline, ...b.holes];
  return [a.outline, ...a.holes].some((ring) => borders.some((other) => ring.reaches(other, kilometres)));
}

function holds({ outline, holes }: Shape, point: Point): boolean {
  return outline.encloses(point) && !holes.some((hole) => hole.encloses(point));
}
