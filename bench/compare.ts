const WARM_UP_ROUNDS = 5;
const ROUNDS = 31;
const ROUND_MILLISECONDS = 150;

export interface Comparison {
  /** Median calls in a second of CPU time. */
  ours: number;
  theirs: number;
  /** Of ours to theirs, round by round: above 1, ours is faster. */
  ratio: { median: number; lowerQuartile: number; upperQuartile: number };
  rounds: number;
}

/** Times two jobs in alternating rounds, so that whatever else the machine is doing slows both alike. */
export function compare(ours: () => void, theirs: () => void): Comparison {
  const rounds = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => ({
    ours: rateOf(ours),
    theirs: rateOf(theirs),
  })).slice(WARM_UP_ROUNDS);
  const ratios = rounds.map((round) => round.ours / round.theirs);
  const medianOf = (side: 'ours' | 'theirs'): number =>
    quantile(
      rounds.map((round) => round[side]),
      0.5,
    );
  return {
    ours: medianOf('ours'),
    theirs: medianOf('theirs'),
    ratio: {
      median: quantile(ratios, 0.5),
      lowerQuartile: quantile(ratios, 0.25),
      upperQuartile: quantile(ratios, 0.75),
    },
    rounds: ROUNDS,
  };
}

/** CPU time counts the garbage collector's threads, and leaves out time given to other processes. */
function rateOf(job: () => void): number {
  const end = performance.now() + ROUND_MILLISECONDS;
  const before = process.cpuUsage();
  let calls = 0;
  do {
    job();
    calls++;
  } while (performance.now() < end);
  const { user, system } = process.cpuUsage(before);
  return calls / ((user + system) / 1e6);
}

export function quantile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * fraction)] ?? NaN;
}
