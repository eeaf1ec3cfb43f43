/** What each NAME.bench.ts exports as `benchmark`. */
export interface Benchmark {
  title: string;
  /** Gives the lines to print. */
  run(): string[] | Promise<string[]>;
}
