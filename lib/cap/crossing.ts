/** The extent of the edges `first` to `last`, with its two halves unless it is small enough to search directly. */
interface Run {
  first: number;
  last: number;
  minX: number;
  minY: number;
  maxX: number;
  maxY: number;
  halves: readonly [Run, Run] | undefined;
}

const EDGES_IN_A_LEAF = 6;
/** Orientation smaller than this is rounding error: the three points are in line. */
const IN_LINE = 1e-13;

/**
 * Whether two edges of a closed ring cross. Edges that only touch do not. `ring` holds x, y, x, y and so on.
 *
 * Neighbouring edges lie near each other, so halving the ring gives a tree of bounding boxes with no sorting.
 * A ring can be drawn to defeat that, so the search gives up, with `unknown`, after n log n steps.
 */
export function crossesItself(ring: readonly number[]): 'yes' | 'no' | 'unknown' {
  const edges = ring.length / 2 - 1;
  let stepsLeft = 1000 + 4 * edges * Math.log2(edges + 1);

  const within = (run: Run): boolean =>
    run.halves
      ? within(run.halves[0]) || within(run.halves[1]) || between(run.halves[0], run.halves[1])
      : anyEdgesCross(ring, run, run);

  const between = (a: Run, b: Run): boolean => {
    if (--stepsLeft < 0) return false;
    if (a.minX > b.maxX || b.minX > a.maxX || a.minY > b.maxY || b.minY > a.maxY) return false;
    if (a.halves && a.last - a.first >= b.last - b.first) return between(a.halves[0], b) || between(a.halves[1], b);
    if (b.halves) return between(a, b.halves[0]) || between(a, b.halves[1]);
    return anyEdgesCross(ring, a, b);
  };

  if (within(buildRun(ring, 0, edges - 1))) return 'yes';
  return stepsLeft < 0 ? 'unknown' : 'no';
}

function buildRun(ring: readonly number[], first: number, last: number): Run {
  const run: Run = { first, last, minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity, halves: undefined };
  if (last - first < EDGES_IN_A_LEAF) {
    for (let at = 2 * first; at <= 2 * last + 2; at += 2) extend(run, ring[at] as number, ring[at + 1] as number);
    return run;
  }
  const middle = (first + last) >> 1;
  run.halves = [buildRun(ring, first, middle), buildRun(ring, middle + 1, last)];
  for (const half of run.halves) {
    extend(run, half.minX, half.minY);
    extend(run, half.maxX, half.maxY);
  }
  return run;
}

function extend(run: Run, x: number, y: number): void {
  if (x < run.minX) run.minX = x;
  if (x > run.maxX) run.maxX = x;
  if (y < run.minY) run.minY = y;
  if (y > run.maxY) run.maxY = y;
}

/** `earlier` comes before `later` in the ring, or is the same run. */
function anyEdgesCross(ring: readonly number[], earlier: Run, later: Run): boolean {
  for (let a = earlier.first; a <= earlier.last; a++) {
    for (let b = Math.max(later.first, a + 2); b <= later.last; b++) {
      if (straddles(ring, 2 * a, 2 * b) && straddles(ring, 2 * b, 2 * a)) return true;
    }
  }
  return false;
}

/** Whether the ends of the edge that starts at `other` lie on opposite sides of the edge that starts at `edge`. */
function straddles(ring: readonly number[], edge: number, other: number): boolean {
  const x = ring[edge] as number;
  const y = ring[edge + 1] as number;
  const dx = (ring[edge + 2] as number) - x;
  const dy = (ring[edge + 3] as number) - y;
  const start = dx * ((ring[other + 1] as number) - y) - dy * ((ring[other] as number) - x);
  const end = dx * ((ring[other + 3] as number) - y) - dy * ((ring[other + 2] as number) - x);
  return (start > IN_LINE && end < -IN_LINE) || (start < -IN_LINE && end > IN_LINE);
}
