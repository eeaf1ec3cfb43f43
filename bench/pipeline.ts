// The gateway, and the least that could do its job, side by side on one pair of local services.
import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { apiHandler, type ApiHandler } from '../functions/api.ts';
import type { DeliverHandler } from '../functions/deliver.ts';
import { jsonLog, wireGateway } from '../functions/wiring.ts';
import { loadKeyring } from '../lib/api/keys.ts';
import { movedTo } from '../lib/cap/lifetime.ts';
import { parseConfig } from '../lib/config/schema.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { readAlert, writeAlert } from '../lib/index.ts';
import { fileBlobs } from '../lib/store/file-blobs.ts';
import { httpApi, readBody } from '../local/http-api.ts';
import { Lanes } from '../local/lanes.ts';
import { closeServer, listenOnLoopback } from '../local/loopback.ts';
import { TABLE_NAME } from '../local/services.ts';
import { consumeQueue, type Consumer } from '../local/triggers.ts';
import { startServices } from './services.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const KEY = 'bench';
const sample = readAlert(await readFile(new URL('../events/evacuation.xml', import.meta.url))).alert;

/** The sample, under a new identifier, as sent at that time. */
export function freshAlert(identifier: string = randomUUID(), sent = Date.now()): string {
  if (!sample) throw new Error('events/evacuation.xml is not usable');
  return writeAlert({ ...movedTo(sample, sent), identifier }).xml;
}

export async function request(url: string, body?: string): Promise<string> {
  const response = await fetch(url, {
    method: body ? 'POST' : 'GET',
    body,
    headers: { authorization: `Bearer ${KEY}` },
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${url}: HTTP ${response.status}: ${text}`);
  return text;
}

export interface Pipeline {
  gateway: Gateway;
  /** Each side's address. Both take `POST /v1/alerts`. */
  ours: string;
  bare: string;
  /** Starts the queue consumers. */
  consume(): void;
  sweep(): Promise<unknown>;
  /** Resolves when the webhook gets the alert with this identifier. */
  receipt(identifier: string): Promise<void>;
  stop(): Promise<void>;
}

/** `live` is a webhook that answers. `dead` never does, and takes only the alerts of `deadSender`. */
export async function startPipeline(deadSender?: string): Promise<Pipeline> {
  const folder = await mkdtemp(join(tmpdir(), 'capgw-bench-'));
  const waiting = new Map<string, () => void>();
  const receiver = createServer((incoming, response) => {
    if (incoming.url === '/dead') return;
    void readBody(incoming).then((body) => {
      waiting.get(/<identifier>([^<]*)/.exec(body.toString())?.[1] ?? '')?.();
      response.writeHead(204).end();
    });
  });
  const hookUrl = await listenOnLoopback(receiver);
  const webhook = (name: string, senders: string[]): object => ({
    ...{ name, type: 'webhook', url: `${hookUrl}/${name}`, secret: { env: 'SECRET' }, match: { senders } },
  });
  const config = parseConfig({
    clients: [{ name: 'bench', key: { env: 'KEY' }, roles: ['post', 'read'], senders: ['*'] }],
    destinations: [webhook('live', [sample?.sender ?? '']), ...(deadSender ? [webhook('dead', [deadSender])] : [])],
  });
  const readSecret = machineSecrets({ KEY, SECRET: Buffer.alloc(32).toString('base64') }, '.');
  const services = await startServices(join(folder, 'table'), ['bare', ...config.destinations.map(({ name }) => name)]);
  const { table, queues } = services;
  const store = { table: { name: TABLE_NAME, aws: table.aws }, queues, blobs: fileBlobs(folder) };
  const log = jsonLog('silent');
  const gateway = await wireGateway({ config, readSecret, store, log });
  const lanes = new Lanes(gateway, store);
  const keyring = await loadKeyring(config.clients, readSecret);

  const dynamo = new DynamoDBClient(table.aws);
  const [sqs, consumers] = [0, 1].map(() => new SQSClient({ ...queues.aws, useQueueUrlAsEndpoint: false })) as [
    SQSClient,
    SQSClient,
  ];
  const bareApi: ApiHandler = async ({ body = '' }) => {
    const xml = Buffer.from(body, 'base64').toString();
    const Item = { pk: { S: randomUUID() }, sk: { S: 'bare' }, xml: { S: xml } };
    await dynamo.send(
      new PutItemCommand({ TableName: TABLE_NAME, Item, ConditionExpression: 'attribute_not_exists(pk)' }),
    );
    await sqs.send(new SendMessageCommand({ QueueUrl: queues.urls.get('bare'), MessageBody: xml }));
    return { statusCode: 202, headers: {}, body: '' };
  };
  const bareConsumer: DeliverHandler = async ({ Records }) => {
    await Promise.all(Records.map(({ body }) => request(`${hookUrl}/live`, body)));
    return { batchItemFailures: [] };
  };

  const api = httpApi(apiHandler(gateway, () => Promise.resolve(keyring), lanes.gate));
  lanes.giveWayTo(api);
  const servers = [api, httpApi(bareApi)];
  const [ours = '', bare = ''] = await Promise.all(servers.map((server) => listenOnLoopback(server)));
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let work: Promise<void>[] = [];
  return {
    gateway,
    ours,
    bare,
    consume() {
      const consume = (url: string | undefined, handler: Consumer): Promise<void> =>
        consumeQueue(consumers, url ?? '', handler, { signal: stopping.signal, log });
      work = [
        consume(queues.urls.get('bare'), bareConsumer),
        ...config.destinations.flatMap(({ name }) => [
          consume(queues.urls.get(name), lanes.worker(name, 'routine')),
          consume(queues.urgentUrls.get(name), lanes.worker(name, 'urgent')),
        ]),
      ];
    },
    sweep: () => lanes.sweep(),
    receipt: (identifier) => new Promise((resolve) => waiting.set(identifier, resolve)),
    async stop() {
      stopping.abort();
      await Promise.all([receiver, ...servers].map(closeServer));
      await Promise.all(work);
      for (const client of [dynamo, sqs, consumers]) client.destroy();
      gateway.store.close();
      lanes.close();
      await services.stop();
      await rm(folder, { recursive: true });
    },
  };
}
