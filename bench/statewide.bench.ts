import { setTimeout as sleep } from 'node:timers/promises';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { aTornadoWarning, withServe } from './serve.ts';

const [HOOKS, WARM_UP_ROUNDS, ROUNDS] = [120, 1, 5];

/** Medians, in milliseconds. Each alert is posted to a gateway that has finished with the one before. */
const timesWith = (hooks: number): Promise<{ accepted: number; delivered: number }> =>
  withServe({ hooks }, async (served) => {
    const [accepted, delivered]: number[][] = [[], []];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      await sleep(1000);
      const alert = aTornadoWarning();
      const { status, start, milliseconds } = await served.post(alert);
      if (status !== 202) throw new Error(`the alert got ${status}`);
      const receipt = await served.receipt(alert, 120);
      if (round < 0) continue;
      accepted.push(milliseconds);
      delivered.push(receipt - start);
    }
    return { accepted: quantile(accepted, 0.5), delivered: quantile(delivered, 0.5) };
  });

export const benchmark: Benchmark = {
  title: `a statewide warning to ${HOOKS} webhooks against one, in \`capgw serve\``,
  async run() {
    const [one, all] = [await timesWith(1), await timesWith(HOOKS)];
    const line = (name: string, { accepted, delivered }: typeof one): string =>
      `${name}: ${accepted.toFixed(0)} ms to the 202, ${delivered.toFixed(0)} ms to the last receipt`;
    return [
      line('1 webhook', one),
      line(`${HOOKS} webhooks`, all),
      `the 202 takes ${(all.accepted / one.accepted).toFixed(1)} times as long (target: at most 20)`,
    ];
  },
};
