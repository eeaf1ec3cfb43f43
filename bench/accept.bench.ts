import pMap from 'p-map';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { freshAlert, request, startPipeline } from './pipeline.ts';

const [ROUNDS, ALERTS, AT_ONCE] = [9, 200, 16];

async function rateAt(url: string): Promise<number> {
  const alerts = Array.from({ length: ALERTS }, () => freshAlert());
  const start = performance.now();
  await pMap(alerts, (alert) => request(`${url}/v1/alerts`, alert), { concurrency: AT_ONCE });
  return ALERTS / ((performance.now() - start) / 1000);
}

export const benchmark: Benchmark = {
  title: 'alerts accepted a second, against a handler that does one conditional put and one send',
  async run() {
    const pipeline = await startPipeline();
    const rounds: { ours: number; bare: number }[] = [];
    for (let round = -2; round < ROUNDS; round++) {
      const rates = { ours: await rateAt(pipeline.ours), bare: await rateAt(pipeline.bare) };
      if (round >= 0) rounds.push(rates);
    }
    await pipeline.stop();
    const median = (of: (round: (typeof rounds)[number]) => number): number => quantile(rounds.map(of), 0.5);
    return [
      `ours ${median(({ ours }) => ours).toFixed(0)}, bare ${median(({ bare }) => bare).toFixed(0)}, ${AT_ONCE} posts at once`,
      `ratio ${median(({ ours, bare }) => ours / bare).toFixed(2)} (target: at least 0.55)`,
    ];
  },
};
