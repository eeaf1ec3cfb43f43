import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { schedule } from '../local/triggers.ts';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { freshAlert, request, startPipeline, type Pipeline } from './pipeline.ts';

const [PER_SECOND, SECONDS, BACKLOG] = [20, 60, 1000];
const DEAD_SENDER = 'backlog@ema.example';

/** Milliseconds from each POST to its receipt. Posts keep their pace, however slow the earlier ones are. */
function latenciesAt(pipeline: Pipeline, url: string, seconds = SECONDS): Promise<number[]> {
  return Promise.all(
    Array.from({ length: PER_SECOND * seconds }, async (_, index) => {
      await sleep((index * 1000) / PER_SECOND);
      const identifier = randomUUID();
      const [alert, receipt] = [freshAlert(identifier), pipeline.receipt(identifier)];
      const start = performance.now();
      const [received] = await Promise.all([receipt.then(() => performance.now()), request(`${url}/v1/alerts`, alert)]);
      return received - start;
    }),
  );
}

/** Also gives the share of the time for which this process was busy. */
async function withLoad(measure: () => Promise<number[]>): Promise<[number[], string]> {
  const before = performance.eventLoopUtilization();
  const times = await measure();
  return [times, `${(100 * performance.eventLoopUtilization(before).utilization).toFixed(0)}%`];
}

function line(name: string, times: number[], against?: [number[], string]): string {
  const at = (fraction: number): string => {
    const ratio = against && ` (${(quantile(times, fraction) / quantile(against[0], fraction)).toFixed(2)} times)`;
    return `${quantile(times, fraction).toFixed(1)} ms${ratio ?? ''}`;
  };
  return `${name}: median ${at(0.5)}, 99th percentile ${at(0.99)}${against ? `; ${against[1]}` : ''}`;
}

export const benchmark: Benchmark = {
  title: `from a POST to the webhook's receipt, at ${PER_SECOND} alerts a second`,
  async run() {
    const pipeline = await startPipeline(DEAD_SENDER);
    const { gateway } = pipeline;
    pipeline.consume();
    for (const url of [pipeline.bare, pipeline.ours]) await latenciesAt(pipeline, url, 5);
    const bare = await latenciesAt(pipeline, pipeline.bare);

    const stopping = new AbortController();
    const sweeping = schedule('sweep', 1, () => pipeline.sweep(), { signal: stopping.signal, log: gateway.log });
    const [ours, busyAlone] = await withLoad(() => latenciesAt(pipeline, pipeline.ours));
    const backlog = Array.from({ length: BACKLOG }, () => freshAlert().replace(/(?<=<sender>)[^<]*/, DEAD_SENDER));
    await pMap(backlog, (alert) => request(`${pipeline.ours}/v1/alerts`, alert), { concurrency: 16 });
    const [beside, busyBeside] = await withLoad(() => latenciesAt(pipeline, pipeline.ours));
    stopping.abort();
    await sweeping;
    await pipeline.stop();
    return [
      line('a bare handler and consumer', bare),
      line('ours', ours, [bare, 'target: at most 2.2 and 3 times the bare']),
      line(`ours, while another destination hangs with ${BACKLOG} waiting`, beside, [
        ours,
        'target: at most 1.5 times ours',
      ]),
      `the process was busy for ${busyAlone} and ${busyBeside} of the time; near 100%, the times are those of a backlog`,
    ];
  },
};
