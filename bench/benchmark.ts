/** What each NAME.bench.ts exports as `benchmark`. */
export interface Benchmark {
  title: string;
  /** Gives the lines to print. */
  run(): string[] | Promise<string[]>;
}

/** The benchmark lacks something from outside the project. The message says how to supply it. */
export class Unavailable extends Error {}
