import { GetItemCommand, type AttributeValue } from '@aws-sdk/client-dynamodb';
import { INDEXES } from '../lib/store/definition.ts';
import type { Call } from '../test/infra/account.ts';
import { startInstance, trigger } from '../test/infra/instance.ts';
import type { Benchmark } from './benchmark.ts';
import { newPost, withDeployment, type Deployment } from './deployment.ts';
import { bill, type Usage } from './prices.ts';

const MINUTES_IN_A_MONTH = 30 * 24 * 60;
const MILLION = 1e6;

/** What cannot be measured away from AWS. */
const ASSUMED = {
  billedSeconds: 0.1,
  /** Lambda's own lines, and the access log's. */
  logBytesForEachRun: 400,
  /** Lambda keeps five long polls of 20 s open on each of a destination's two queues. */
  idleReceivesAMinute: 30,
};

type Item = Record<string, AttributeValue>;

interface Work {
  calls: Call[];
  /** Of the first run, which also reads secrets and records each destination's health. */
  coldCalls: Call[];
  /** Each function's lines of log. */
  lines: string[];
}

function sizeOf(value: unknown): number {
  if (value instanceof Uint8Array) return value.length;
  if (typeof value !== 'object' || value === null) return String(value).length;
  return Object.entries(value).reduce((sum, [name, each]) => sum + name.length + sizeOf(each), 0);
}

/** The requests and log of one step, run on functions that a first run of it has warmed. */
async function measure(deployment: Deployment, step: 'relay' | 'sweep' | 'check'): Promise<Work> {
  const { template, account, hooks } = deployment;
  const run = Object.fromEntries(template.functions.map((lambda) => [lambda.name, startInstance(lambda, account)]));
  const once = async (): Promise<void> => {
    if (step === 'sweep') return run.sweep.invoke({});
    if (step === 'relay') await run.api.invoke(newPost());
    for (const name of hooks)
      await (step === 'relay' ? trigger(template, account, name, run[name]) : run[name].invoke({ destination: name }));
  };
  const start = account.calls.length;
  await once();
  const before = account.calls.length;
  await once();
  await Promise.all(Object.values(run).map((instance) => instance.stop()));
  // A log is whole only once its process has ended, so the second run's lines are told by being the later half.
  const lines = Object.values(run).flatMap(({ lines }) => lines.slice(lines.length / 2));
  return { calls: account.calls.slice(before), coldCalls: account.calls.slice(start, before), lines };
}

/** An estimate: every write pays for its item as it ends up, and for moving its row in two indexes. */
async function tableUsage({ account }: Deployment, calls: Call[]): Promise<{ writes: number; reads: number }> {
  const usage = { writes: 0, reads: 0 };
  let written = 0;
  for (const { action, input } of calls.filter(({ action }) => /(Put|Update)Item/.test(action))) {
    const { pk, sk } = (action.endsWith('PutItem') ? input.Item : input.Key) as Item;
    const { Item = {} } = await account.dynamo.send(
      new GetItemCommand({ TableName: account.tableName, Key: { pk, sk } }),
    );
    const isListed = Object.values(INDEXES).some(({ partitionKey }) => partitionKey in Item);
    usage.writes += Math.ceil(sizeOf(Item) / 1024) + (isListed ? 4 : 0);
    if (action.endsWith('PutItem')) written = Math.max(written, sizeOf(Item));
  }
  for (const { input } of calls.filter(({ action }) => /GetItem|Query/.test(action)))
    usage.reads += input.IndexName ? 0.5 : Math.max(Math.ceil((2 * written) / 4096), 1);
  return usage;
}

/** Of `times` such steps, each of that many runs of a function. */
async function usageOf(deployment: Deployment, { calls, lines }: Work, runs: number, times: number): Promise<Usage> {
  const { writes, reads } = await tableUsage(deployment, calls);
  const gigabytes = deployment.template.lambda('api').MemorySize / 1024;
  return {
    'Lambda invocations': runs * times,
    'Lambda GB-seconds': runs * times * gigabytes * ASSUMED.billedSeconds,
    'DynamoDB write units': writes * times,
    'DynamoDB read units': reads * times,
    'log GB': ((lines.join('\n').length + runs * ASSUMED.logBytesForEachRun) * times) / 1e9,
  };
}

function sum(...usages: Usage[]): Usage {
  const total: Record<string, number> = {};
  for (const [unit, count] of usages.flatMap(Object.entries)) total[unit] = (total[unit] ?? 0) + count;
  return total;
}

const metricsIn = ({ lines }: Work): number => lines.filter((line) => line.startsWith('{"_aws"')).length;

function tally(calls: Call[]): string {
  const actions = calls.map(({ action }) => action.replace(/.*:/, ''));
  const counts = [...new Set(actions)].map((action) => `${actions.filter((each) => each === action).length} ${action}`);
  return `${calls.length} requests (${counts.join(', ')})`;
}

async function report(deployment: Deployment): Promise<string[]> {
  const { template, hooks } = deployment;
  const [relay, sweep, check] = [
    await measure(deployment, 'relay'),
    await measure(deployment, 'sweep'),
    await measure(deployment, 'check'),
  ];
  const sends = relay.calls.filter(({ action }) => action === 'sqs:SendMessage').length;
  const alerts = sum(await usageOf(deployment, relay, 1 + hooks.length, MILLION), {
    'API requests': MILLION,
    // Lambda receives and deletes each that we send.
    'SQS requests': 3 * sends * MILLION,
    metrics: metricsIn(relay),
  });
  const checks = MINUTES_IN_A_MONTH / 5;
  const idle = sum(
    await usageOf(deployment, sweep, 1, MINUTES_IN_A_MONTH),
    await usageOf(deployment, check, hooks.length, checks),
    {
      'SQS requests': hooks.length * ASSUMED.idleReceivesAMinute * MINUTES_IN_A_MONTH,
      'scheduled runs': MINUTES_IN_A_MONTH + hooks.length * checks,
      'secret reads': hooks.length * checks,
      // One for the client, and one for each destination.
      secrets: 1 + hooks.length,
      metrics: metricsIn(sweep) + metricsIn(check),
      alarms: template.all('CloudWatch::Alarm').length,
      dashboards: template.all('CloudWatch::Dashboard').length,
    },
  );
  return [
    `with ${hooks.length} webhook${hooks.length === 1 ? '' : 's'}`,
    `  a plain alert makes ${tally(relay.calls)}; the target is ${2 + 4 * hooks.length} or fewer`,
    `  the first after a cold start makes ${tally(relay.coldCalls)}`,
    `  an idle sweep makes ${sweep.calls.length}`,
    ...[...bill('a million alerts', alerts), ...bill('an idle month', idle)].map((line) => `  ${line}`),
  ];
}

export const benchmark: Benchmark = {
  title: "AWS requests, counted at the synthesised functions' endpoint, and what they would cost",
  run: async () => [...(await withDeployment(1, report)), ...(await withDeployment(3, report))],
};
