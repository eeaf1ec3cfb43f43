import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import { HOUR } from '../lib/cap/time.ts';
import { alertIdOf } from '../lib/store/keys.ts';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { freshAlert, request, startPipeline, type Pipeline } from './pipeline.ts';

const [FEW, MANY, ACTIVE, ROUNDS] = [5000, 50_000, 50, 41];

/** The active alerts come by the API. The rest are expired copies of one of them, with its delivery, written directly. */
async function holding(count: number): Promise<Pipeline> {
  const pipeline = await startPipeline();
  const { alerts, deliveries } = pipeline.gateway.store;
  pipeline.consume();
  let id = '';
  for (let posted = 0; posted < ACTIVE; posted++) {
    const identifier = randomUUID();
    const receipt = pipeline.receipt(identifier);
    ({ id } = JSON.parse(await request(`${pipeline.ours}/v1/alerts`, freshAlert(identifier))) as { id: string });
    await receipt;
  }
  const { record, deliveries: [delivery] = [] } = (await alerts.read(id)) ?? {};
  if (!record || !delivery) throw new Error('the model alert was not stored');

  const store = async (index: number): Promise<void> => {
    const receivedAt = record.receivedAt - 2 * HOUR - index * 1000;
    const summary = { ...record.summary, identifier: randomUUID() };
    const old = { ...record, id: alertIdOf(summary), summary, receivedAt, expiresAt: receivedAt + HOUR };
    await alerts.create(old);
    await alerts.markRouted(old);
    const over = { state: 'delivered', sweepAt: undefined, nextAttemptAt: undefined, leasedUntil: undefined } as const;
    await deliveries.create({ ...delivery, ...over, alertId: old.id, receivedAt });
  };
  await pMap(Array.from({ length: count - ACTIVE }).keys(), store, { concurrency: 16 });
  return pipeline;
}

const JOBS: Record<string, (pipeline: Pipeline) => Promise<unknown>> = {
  'a page of the list': ({ ours }) => request(`${ours}/v1/alerts`),
  'the active alerts': ({ ours }) => request(`${ours}/v1/alerts?state=active`),
  'the Atom feed': ({ ours }) => request(`${ours}/v1/feed.atom`),
  'a sweep': (pipeline) => pipeline.sweep(),
};

async function millisecondsOf(job: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

export const benchmark: Benchmark = {
  title: `with ${MANY} alerts stored, against ${FEW}; ${ACTIVE} are active (target: at most 1.5 times)`,
  async run() {
    const [few, many] = [await holding(FEW), await holding(MANY)];
    const lines = [];
    for (const [name, job] of Object.entries(JOBS)) {
      const rounds: [number, number][] = [];
      while (rounds.length < ROUNDS)
        rounds.push([await millisecondsOf(() => job(few)), await millisecondsOf(() => job(many))]);
      const median = (of: (round: [number, number]) => number): number => quantile(rounds.map(of), 0.5);
      lines.push(`${name}: ${median(([, b]) => b).toFixed(1)} ms, ${median(([a, b]) => b / a).toFixed(2)} times`);
    }
    await Promise.all([few.stop(), many.stop()]);
    return lines;
  },
};
