// Simulated time. Events run one at a time, so a seed alone decides how the gateway's requests interleave.
import { setImmediate as nextTurn } from 'node:timers/promises';

export const START = Date.parse('2026-04-12T19:05:00Z');
const MOST_EVENTS = 20_000;

export class Timeline {
  now = START;
  /** What happened, for a person who replays a seed. */
  readonly trace: string[] = [];
  private readonly events: { at: number; action: () => unknown }[] = [];

  after(milliseconds: number, action: () => unknown) {
    const at = this.now + milliseconds;
    this.events.splice(this.events.findLastIndex((event) => event.at <= at) + 1, 0, { at, action });
  }

  note(text: string) {
    this.trace.push(`${((this.now - START) / 1000).toFixed(3).padStart(8)} ${text}`);
  }

  /** Runs until no event is left. After each, the gateway works on until it waits for the outside again. */
  async runOut(isWorking: () => boolean) {
    for (let count = 0; this.events.length > 0; count++) {
      if (count === MOST_EVENTS) throw new Error(`the run has not settled after ${MOST_EVENTS} events`);
      const { at, action } = this.events.shift()!;
      // No two events share an instant, so times alone say which came first.
      this.now = Math.max(at, this.now + 1);
      await action();
      do await nextTurn();
      while (isWorking());
    }
  }
}
