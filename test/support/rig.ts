// The real handlers and SDK clients, on local DynamoDB and SQS, with a clock and triggers that the test works by hand.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DynamoDBClient, paginateScan } from '@aws-sdk/client-dynamodb';
import { ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { onTestFinished } from 'vitest';
import { apiHandler } from '../../functions/api.ts';
import { checkHandler } from '../../functions/check.ts';
import { deliverHandler } from '../../functions/deliver.ts';
import { eventsHandler } from '../../functions/events.ts';
import { pollHandler } from '../../functions/poll.ts';
import { sweepHandler } from '../../functions/sweep.ts';
import { wireGateway } from '../../functions/wiring.ts';
import { loadKeyring } from '../../lib/api/keys.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { fileBlobs } from '../../lib/store/file-blobs.ts';
import { alertIdOf } from '../../lib/store/keys.ts';
import { httpApi } from '../../local/http-api.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { startQueues, startTable, TABLE_NAME } from '../../local/services.ts';
import { handleBatch } from '../../local/triggers.ts';
import { xmlOf } from './alerts.ts';
import { startProxy } from './proxy.ts';
import { HOOK_SECRET, startReceivers } from './receivers.ts';

export const idOf = alertIdOf;
export const keyOf = (client: string) => `key-of-${client}`;

type Settings = { name: string; type?: string } & Record<string, unknown>;
export const hook = (settings = {}): Settings => ({ name: 'hook', type: 'webhook', ...settings });
export const radio = (settings = {}): Settings => ({ name: 'radio', type: 'eas', mode: 'live', ...settings });

export interface RigOptions {
  /** One without a `url` is given the receivers' address and secret. */
  destinations?: Settings[];
  sources?: Settings[];
  /** Beside `eoc`, which may do anything. */
  clients?: Settings[];
  env?: Record<string, string>;
  /** Further keys of the configuration. */
  settings?: object;
}

export interface RequestOptions {
  as?: string;
  body?: Alert | string | Uint8Array;
  headers?: Record<string, string>;
}

export type Rig = Awaited<ReturnType<typeof startRig>>;

/** It is stopped when the test ends. */
export async function startRig({
  destinations = [hook()],
  sources = [],
  clients = [],
  env = {},
  settings,
}: RigOptions = {}) {
  const [receivers, table, queues, folder] = await Promise.all([
    startReceivers(),
    startTable(),
    startQueues(destinations.map(({ name }) => name)),
    mkdtemp(join(tmpdir(), 'capgw-rig-')),
  ]);
  const [tableProxy, queueProxy] = await Promise.all([startProxy(table.aws.endpoint), startProxy(queues.aws.endpoint)]);

  const everyone = [{ name: 'eoc' }, ...clients];
  const config = parseConfig({
    clients: everyone.map((client) => ({
      key: { env: client.name },
      roles: ['post', 'read', 'operate'],
      senders: ['*'],
      ...client,
    })),
    destinations: destinations.map((each) =>
      each.url || each.eventBus
        ? each
        : { url: `${receivers.url}/${each.name}`, secret: { env: 'HOOK_SECRET' }, ...each },
    ),
    sources,
    ...settings,
  });
  const keys = Object.fromEntries(everyone.map(({ name }) => [name, keyOf(name)]));
  const readSecret = machineSecrets({ ...keys, HOOK_SECRET, ...env }, folder);

  const logs: Record<string, unknown>[] = [];
  const logger = (level: string) => (message: string, fields: object) => void logs.push({ level, message, ...fields });
  const metrics: Record<string, unknown>[] = [];
  let now = Date.now();
  const gateway = await wireGateway({
    config,
    readSecret,
    store: {
      table: { name: TABLE_NAME, aws: { ...table.aws, endpoint: tableProxy.url } },
      queues: { ...queues, aws: { ...queues.aws, endpoint: queueProxy.url } },
      blobs: fileBlobs(folder),
    },
    log: { info: logger('info'), warn: logger('warn'), error: logger('error') },
    meter: { record: (metric, value, of) => void metrics.push({ metric, value, ...of }) },
    now: () => now,
  });
  const keyring = await loadKeyring(config.clients, readSecret);
  const handlers = {
    api: apiHandler(gateway, async () => keyring),
    deliver: deliverHandler(gateway),
    sweep: sweepHandler(gateway),
    check: checkHandler(gateway),
    events: eventsHandler(gateway, config.clients, readSecret),
    poll: pollHandler(gateway),
  };
  const server = httpApi(handlers.api);
  const url = await listenOnLoopback(server);
  const sqs = new SQSClient({ ...queues.aws, useQueueUrlAsEndpoint: false });
  const dynamo = new DynamoDBClient(table.aws);

  onTestFinished(async () => {
    for (const client of [sqs, dynamo]) client.destroy();
    gateway.store.close();
    await Promise.all([closeServer(server), receivers.close(), tableProxy.close(), queueProxy.close()]);
    await Promise.all([table.stop(), queues.stop(), rm(folder, { recursive: true })]);
  });

  async function request(method: string, path: string, { as = 'eoc', body, headers }: RequestOptions = {}) {
    now += 1;
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${keyOf(as)}`, ...headers },
      body: typeof body === 'object' && 'identifier' in body ? xmlOf(body) : body,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, bytes, body: isJson && JSON.parse(bytes.toString()) };
  }
  const get = async (path: string) => (await request('GET', path)).body;
  const post = (body: RequestOptions['body'], as?: string) => request('POST', '/v1/alerts', { body, as });
  const deliveryPath = (alert: Alert, name: string) => `/v1/alerts/${idOf(alert)}/deliveries/${name}`;

  /** Runs the delivery function until the queues are empty. */
  async function drain(names = [...queues.urls.keys()]) {
    let handled = 0;
    for (const QueueUrl of names.flatMap((name) => [queues.urgentUrls.get(name)!, queues.urls.get(name)!])) {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      if (Messages.length > 0) await handleBatch(sqs, QueueUrl, handlers.deliver, Messages);
      handled += Messages.length;
    }
    if (handled > 0) await drain(names);
  }
  const sweep = () => handlers.sweep({}, lambdaContext('sweep', 60));

  return {
    ...{
      url,
      gateway,
      handlers,
      logs,
      metrics,
      folder,
      tableAws: table.aws,
      sqs,
      dynamo,
      queueUrls: queues.urls,
      urgentUrls: queues.urgentUrls,
    },
    ...{ request, get, post, drain, sweep, receivers, table: tableProxy, queues: queueProxy },
    now: () => now,
    skip: (seconds: number) => void (now += seconds * 1000),
    alert: (alert: Alert) => get(`/v1/alerts/${idOf(alert)}`),
    delivery: (alert: Alert, name = destinations[0].name) => get(deliveryPath(alert, name)),
    act: (action: string, alert: Alert, name = destinations[0].name) =>
      request('POST', `${deliveryPath(alert, name)}/${action}`),
    events: (name = destinations[0].name) => receivers.eventsAt(name),
    /** The ids of what a destination was sent, in order. */
    sent: (name = destinations[0].name) => receivers.eventsAt(name).map(({ data }) => data.id),

    /** Posts each in turn, and lets it be delivered before the next. */
    async relay(...alerts: Alert[]) {
      for (const alert of alerts) {
        const { status, body } = await post(alert);
        if (status !== 202) throw new Error(`HTTP ${status}: ${body.detail ?? body.outcome}`);
        await drain();
      }
    },
    /** Moves the clock on, and does what has come due. */
    async later(seconds: number) {
      now += seconds * 1000;
      await sweep();
      await drain();
    },
    /** Runs the poll function, which has that many seconds, and delivers what it has admitted. */
    async poll(seconds = 60) {
      now += 1;
      const polled = await handlers.poll({ source: sources[0].name }, lambdaContext('poll', seconds));
      await drain();
      return polled;
    },
    check: (destination = destinations[0].name) => handlers.check({ destination }, lambdaContext('check', 60)),
    async items() {
      const items = [];
      for await (const page of paginateScan({ client: dynamo }, { TableName: TABLE_NAME })) items.push(...page.Items!);
      return items;
    },
  };
}
