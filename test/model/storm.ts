// The state that one run's parts share, and the one way in which a handler's request reaches the outside.
import type { History, Invocation, Send } from './history.ts';
import { seeded } from './random.ts';
import type { Scenario } from './scenario.ts';
import { START, Timeline } from './timeline.ts';

/** `reply` settles the caller's promise, `after` that many milliseconds. */
export interface Answer<Result> {
  after: number;
  reply: () => Result;
}

export class Storm {
  readonly timeline = new Timeline();
  readonly random;
  readonly history: History;
  /** Told whenever a destination acts on a message. */
  onTaken: (send: Send) => void = () => undefined;

  constructor(seed: number, scenario: Scenario) {
    this.random = seeded(seed, 'faults');
    this.history = {
      scenario,
      ...{ posts: [], unanswered: [], polls: [], sends: [], actions: [], workers: [] },
      ...{ met: {}, endedAt: 0, shown: [], items: [], blobs: [] },
    };
  }

  get isRaging() {
    return this.timeline.now < START + this.history.scenario.stormLasts;
  }

  /** Now and then, one of these faults. */
  strike<const Fault extends string>(kind: keyof Scenario['rates'], faults: readonly Fault[]) {
    if (!this.isRaging || !this.random.chance(this.history.scenario.rates[kind])) return undefined;
    const fault = this.random.pick(faults);
    this.count(`fault: ${kind} ${fault}`);
    return fault;
  }

  count(name: string) {
    this.history.met[name] = (this.history.met[name] ?? 0) + 1;
  }

  /** Mostly short, with a tail long enough for one handler to overtake another. */
  latency() {
    return this.random.between(1, this.random.chance(0.1) ? 250 : 20);
  }

  /** Has a request `arrive` after a delay. Its sender may be stopped before it leaves, or while it is on its way. */
  request<Result>(by: Invocation, delay: number, arrive: () => Promise<Answer<Result>>) {
    const crash = by.isStopped ? undefined : this.strike('crash', ['before a request', 'during a request']);
    const hasLeft = !by.isStopped && crash !== 'before a request';
    if (crash) {
      by.isStopped = by.metFault = by.wasCutOff = true;
      this.timeline.note(`${by.label} is stopped ${crash}`);
    }
    if (!hasLeft) return Promise.reject(new Error('the worker has been stopped'));

    by.waitingFor++;
    return new Promise<() => Result>((resolve) => {
      this.timeline.after(delay, async () => {
        const { after, reply } = await arrive();
        this.timeline.after(after, () => {
          by.waitingFor--;
          resolve(reply);
        });
      });
    }).then((reply) => reply());
  }
}
