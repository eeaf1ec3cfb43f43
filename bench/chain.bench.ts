import type { Alert } from '../lib/cap/model.ts';
import type { Call } from '../test/infra/account.ts';
import { startInstance, trigger } from '../test/infra/instance.ts';
import { aCancel, anAlert, anUpdate } from '../test/support/alerts.ts';
import type { Benchmark } from './benchmark.ts';
import { newPost, withDeployment, type Deployment } from './deployment.ts';

/** A chain's length counts the messages before its Cancel. */
const [SHORT, LONG] = [2, 20];

const NAMING: Record<string, (earlier: Alert[]) => Alert[]> = {
  'only its parent': (earlier) => earlier.slice(-1),
  'all before it': (earlier) => earlier,
};

function tally(calls: Call[]): string {
  const actions = calls.map(({ action }) => action.replace(/.*:/, ''));
  const counts = [...new Set(actions)].map((action) => `${actions.filter((each) => each === action).length} ${action}`);
  return `${calls.length} requests (${counts.join(', ')})`;
}

async function report({ template, account, hooks: [hook = ''] }: Deployment): Promise<string[]> {
  const [api, worker] = ['api', hook].map((name) => startInstance(template.lambda(name), account));

  /** The requests to the table and the queues that it takes to accept and deliver a message. */
  async function relay(alert: Alert): Promise<Call[]> {
    const start = account.calls.length;
    await api.invoke(newPost(alert));
    while (await trigger(template, account, hook, worker));
    const calls = account.calls.slice(start).filter(({ action }) => /^(dynamodb|sqs):/.test(action));
    // The reply to a duplicate gives its deliveries as they now are.
    const { body } = await api.invoke(newPost(alert));
    if (JSON.parse(body).deliveries?.[0]?.state !== 'delivered') throw new Error(`it was not delivered: ${body}`);
    return calls;
  }
  async function cancelAfter(length: number, named: (earlier: Alert[]) => Alert[]): Promise<Call[]> {
    const chain: Alert[] = [];
    while (chain.length < length) {
      const next = chain.length === 0 ? anAlert() : anUpdate(named(chain));
      await relay(next);
      chain.push(next);
    }
    return relay(aCancel(named(chain)));
  }

  try {
    const lines: string[] = [];
    for (const [names, named] of Object.entries(NAMING)) {
      const [short, long] = [await cancelAfter(SHORT, named), await cancelAfter(LONG, named)];
      lines.push(
        `each message names ${names}: ${(long.length / short.length).toFixed(2)} times (target: at most 2)`,
        `  a chain of ${SHORT}: ${tally(short)}`,
        `  a chain of ${LONG}: ${tally(long)}`,
      );
    }
    return lines;
  } finally {
    await Promise.all([api.stop(), worker.stop()]);
  }
}

export const benchmark: Benchmark = {
  title: "our requests for a Cancel at the end of a delivered chain, the worker's included",
  run: () => withDeployment(1, report),
};
