// Clients that post chains as fast as they are answered, and post again whatever a kill left unanswered.
import type { Alert } from '../lib/cap/model.ts';
import { formatTime, MINUTE } from '../lib/cap/time.ts';
import { aDistinctAlert, post } from '../test/cli/site.ts';
import type { Random } from '../test/model/random.ts';
import { aCancel, anUpdate } from '../test/support/alerts.ts';

const CLIENTS = 8;

export interface Chain {
  /** Oldest first. Each references all before it. */
  alerts: Alert[];
  /** The ids of those that have been accepted, which are the first so many. */
  accepted: string[];
}

export class Load {
  readonly chains: Chain[] = [];
  private readonly unfinished: Chain[] = [];
  private readonly random: Random;

  constructor(random: Random) {
    this.random = random;
  }

  /** Calls `kill` after that many posts, and goes on posting until the server is gone. */
  async post(url: string, count: number, kill: () => Promise<unknown>) {
    let posts = 0;
    let killing: Promise<unknown> | undefined;
    const client = async () => {
      while (posts < 10 * count && (await this.postNext(url, this.unfinished.shift() ?? this.newChain())))
        if (++posts === count) killing = kill();
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    if (!killing) throw new Error('capgw serve stopped answering before it was killed');
    await killing;
  }

  async finish(url: string) {
    for (const chain of this.unfinished)
      if (!(await this.postNext(url, chain))) throw new Error('capgw serve does not answer');
  }

  /** False if there was no answer. */
  private async postNext(url: string, chain: Chain) {
    const reply = await post(url, chain.alerts[chain.accepted.length]).catch(() => undefined);
    if (reply && reply.status !== 200 && reply.status !== 202) throw new Error(`a post got ${JSON.stringify(reply)}`);
    if (reply) chain.accepted.push(reply.id);
    if (chain.accepted.length < chain.alerts.length) this.unfinished.push(chain);
    return reply !== undefined;
  }

  private newChain() {
    const shape = this.random.pick(['A', 'A', 'A', 'AU', 'AC', 'AUC', 'expiring']);
    // One that has at most two seconds left, so that a restart outlasts some.
    const expiring = { sent: formatTime(Date.now() - 15 * MINUTE + 2000, -300), lasts: 15 };
    const alerts = [aDistinctAlert(shape === 'expiring' ? expiring : { lasts: 180 })];
    if (shape.includes('U')) alerts.push(anUpdate(alerts, { lasts: 240, info: { area: alerts[0].info[0].area } }));
    if (shape.includes('C')) alerts.push(aCancel(alerts));
    const chain = { alerts, accepted: [] };
    this.chains.push(chain);
    return chain;
  }
}
