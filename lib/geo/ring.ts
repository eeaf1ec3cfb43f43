// A closed line on the plane of longitude and latitude, and the questions that need its edges.
import Flatbush from 'flatbush';
import { orient2d } from 'robust-predicates';

export type Point = readonly [longitude: number, latitude: number];
export type Box = readonly [west: number, south: number, east: number, north: number];

const KILOMETRES_A_DEGREE = 111.2;
const eastWestScale = (latitude: number): number => Math.max(Math.cos((latitude * Math.PI) / 180), 0.01);

export function boxOf(points: readonly Point[]): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    west = Math.min(west, point[0]);
    east = Math.max(east, point[0]);
    south = Math.min(south, point[1]);
    north = Math.max(north, point[1]);
  }
  return [west, south, east, north];
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

export function widened(box: Box, kilometres: number): Box {
  if (kilometres === 0) return box;
  const up = kilometres / KILOMETRES_A_DEGREE;
  const across = up / eastWestScale(Math.min(Math.max(-box[1], box[3]) + up, 90));
  return [box[0] - across, box[1] - up, box[2] + across, box[3] + up];
}

export class Ring {
  /** The last is the first again. Longitudes run on past 180 where the ring crosses the antimeridian. */
  readonly points: readonly Point[];
  readonly box: Box;
  private index: Flatbush | undefined;

  constructor(points: readonly Point[]) {
    this.points = points;
    this.box = boxOf(points);
  }

  get start(): Point {
    return this.at(0);
  }

  movedEast(degrees: number): Ring {
    return degrees === 0 ? this : new Ring(this.points.map(([x, y]) => [x + degrees, y]));
  }

  /** By winding number: of the two readings of a ring that crosses itself, this one leaves nobody out. */
  encloses(point: Point): boolean {
    const [x, y] = point;
    if (!boxesMeet(this.box, [x, y, x, y])) return false;
    let winding = 0;
    for (const edge of this.edgesIn([x, y, Infinity, y])) {
      const [from, to] = [this.at(edge), this.at(edge + 1)];
      if (from[1] <= y && to[1] > y && sideOf(from, to, point) < 0) winding++;
      else if (from[1] > y && to[1] <= y && sideOf(from, to, point) > 0) winding--;
    }
    return winding !== 0;
  }

  /** Whether the two lines touch, or come within a distance of each other. */
  reaches(other: Ring, kilometres: number): boolean {
    const reach = widened(other.box, kilometres);
    if (!boxesMeet(this.box, reach)) return false;
    return this.edgesIn(reach).some((edge) => {
      const [a, b] = [this.at(edge), this.at(edge + 1)];
      const box: Box = [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];
      return other.edgesIn(widened(box, kilometres)).some((near) => {
        const [c, d] = [other.at(near), other.at(near + 1)];
        return edgesTouch(a, b, c, d) || (kilometres > 0 && gapBetween(a, b, c, d) <= kilometres);
      });
    });
  }

  private at(index: number): Point {
    return this.points[index] as Point;
  }

  /** The index is built on first use, since the boxes alone settle most questions. */
  private edgesIn(box: Box): number[] {
    if (!this.index) {
      this.index = new Flatbush(this.points.length - 1, 8);
      for (let edge = 0; edge < this.points.length - 1; edge++) {
        const [a, b] = [this.at(edge), this.at(edge + 1)];
        this.index.add(Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1]));
      }
      this.index.finish();
    }
    return this.index.search(box[0], box[1], box[2], box[3]);
  }
}

/** -1 if the point is left of the line from `a` to `b`, 1 if right, 0 if on it. Exact. */
function sideOf(a: Point, b: Point, point: Point): number {
  return Math.sign(orient2d(a[0], a[1], b[0], b[1], point[0], point[1]));
}

function edgesTouch(a: Point, b: Point, c: Point, d: Point): boolean {
  if (sideOf(a, b, c) * sideOf(a, b, d) > 0 || sideOf(c, d, a) * sideOf(c, d, b) > 0) return false;
  // Edges on one line pass that test however far apart they are.
  return boxesMeet(boxOf([a, b]), boxOf([c, d]));
}

function gapBetween(a: Point, b: Point, c: Point, d: Point): number {
  return Math.min(distanceTo(a, c, d), distanceTo(b, c, d), distanceTo(c, a, b), distanceTo(d, a, b));
}

/** In kilometres, on a plane that is true at the point. That will do for the few kilometres that are asked about. */
function distanceTo([x, y]: Point, from: Point, to: Point): number {
  const scale = eastWestScale(y);
  const [startX, startY] = [(from[0] - x) * scale, from[1] - y];
  const [runX, runY] = [(to[0] - from[0]) * scale, to[1] - from[1]];
  const along = Math.min(Math.max(-(startX * runX + startY * runY) / (runX ** 2 + runY ** 2 || 1), 0), 1);
  return Math.hypot(startX + along * runX, startY + along * runY) * KILOMETRES_A_DEGREE;
}
