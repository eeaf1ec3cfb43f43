/** Runs a limited number of tasks at once. The others wait, and start in the order in which they came. */
export class Slots {
  private readonly limit: () => number;
  private readonly waiting: (() => void)[] = [];
  private running = 0;

  /** The limit may change. It is read whenever a task comes or ends, and at `startWaiting`. */
  constructor(limit: () => number) {
    this.limit = limit;
  }

  /** The tasks that are running or waiting. */
  get inHand(): number {
    return this.running + this.waiting.length;
  }

  get isFull(): boolean {
    return this.inHand >= this.limit();
  }

  async run<Result>(task: () => Promise<Result>): Promise<Result> {
    await new Promise<void>((start) => {
      this.waiting.push(start);
      this.startWaiting();
    });
    try {
      return await task();
    } finally {
      this.running--;
      this.startWaiting();
    }
  }

  startWaiting(): void {
    while (this.waiting.length > 0 && this.running < this.limit()) {
      this.running++;
      this.waiting.shift()?.();
    }
  }
}
