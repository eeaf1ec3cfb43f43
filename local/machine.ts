// The whole gateway on one machine: the handlers of functions/, with local services and triggers round them.
import { once, setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { SQSClient } from '@aws-sdk/client-sqs';
import { apiHandler } from '../functions/api.ts';
import { checkHandler } from '../functions/check.ts';
import { pollHandler } from '../functions/poll.ts';
import { jsonLog, wireGateway, type LogLevel } from '../functions/wiring.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import { loadKeyring } from '../lib/api/keys.ts';
import { ConfigError } from '../lib/config/error.ts';
import type { Config } from '../lib/config/schema.ts';
import { messageOf, type Gateway, type Log } from '../lib/gateway/gateway.ts';
import { fileBlobs } from '../lib/store/file-blobs.ts';
import type { Job } from '../lib/store/sources.ts';
import { openDataFolder } from './data-folder.ts';
import { httpApi } from './http-api.ts';
import { lambdaContext } from './lambda-context.ts';
import { Lanes } from './lanes.ts';
import { listenOnLoopback } from './loopback.ts';
import { mendIndexes } from './mend-indexes.ts';
import { resume } from './resume.ts';
import { startQueues, startTable, TABLE_NAME } from './services.ts';
import { removeExpiredItems } from './time-to-live.ts';
import { consumeQueue, schedule } from './triggers.ts';

const SWEEP_SECONDS = 1;
/** A backfill is looked for this often, so that it need not wait for a source's own schedule. */
const BACKFILL_SECONDS = 1;
const CHECK_SECONDS = 300;
const RETENTION_SECONDS = 3600;
const POLL_TIME_LIMIT_SECONDS = 180;
/** How long a stop waits for requests and sends that are under way. One that is cut off is tried again at the next start. */
const STOP_GRACE = 3000;

export interface MachineOptions {
  config: Config;
  readSecret: ReadSecret;
  dataFolder: string;
  port: number;
  log: LogLevel | Log;
  isDemo?: boolean;
  /** Called once it takes requests, before anything is logged. */
  onReady?: (url: string) => void;
}

export interface Machine {
  url: string;
  stop: () => Promise<void>;
}

/** Throws a ConfigError or a StartError for what the user can mend, and then leaves nothing running. */
export async function startMachine(options: MachineOptions): Promise<Machine> {
  const undo: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    while (undo.length > 0) await undo.pop()?.();
  };
  try {
    return { url: await start(options, undo), stop };
  } catch (fault) {
    await stop();
    throw fault;
  }
}

async function start(options: MachineOptions, undo: (() => unknown)[]): Promise<string> {
  const { config, readSecret } = options;
  const log = typeof options.log === 'string' ? jsonLog(options.log) : options.log;
  const keyring = await loadKeyring(config.clients, readSecret);

  const folder = await openDataFolder(options.dataFolder, options.isDemo ?? false);
  undo.push(() => folder.unlock());
  const mendedRows = folder.wasInterrupted ? await mendIndexes(folder.table, TABLE_NAME) : undefined;
  await folder.markInUse();
  const table = await startTable(folder.table);
  let wasCutShort = false;
  undo.push(async () => {
    await table.stop();
    if (!wasCutShort) await folder.markClosed();
  });
  const queues = await startQueues(config.destinations.map(({ name }) => name));
  undo.push(queues.stop);

  const store = { table: { name: TABLE_NAME, aws: table.aws }, queues, blobs: fileBlobs(folder.blobs) };
  const gateway = await wireGateway({ config, readSecret, store, log });
  undo.push(() => gateway.store.close());
  const lanes = new Lanes(gateway, store);
  undo.push(() => lanes.close());
  await checkSecrets(gateway);
  await resume(gateway);

  const server = httpApi(apiHandler(gateway, () => Promise.resolve(keyring), lanes.gate));
  lanes.giveWayTo(server);
  const url = await listenOnLoopback(server, options.port);
  options.onReady?.(url);
  if (mendedRows !== undefined) log.warn('recovered after an unclean stop', { mendedRows });

  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const running = { signal: stopping.signal, log };
  // Each consumer keeps a connection in a long poll, and the SDK's default is 50 connections in all.
  const requestHandler = { httpAgent: { maxSockets: Infinity } };
  const sqs = new SQSClient({ ...queues.aws, useQueueUrlAsEndpoint: false, requestHandler });
  const poll = pollHandler(gateway);
  const every = (seconds: number, source: string, only: Job): Promise<void> =>
    schedule(only, seconds, () => poll({ source, only }, lambdaContext('poll', POLL_TIME_LIMIT_SECONDS)), running);
  const check = checkHandler(gateway);
  const work = [
    ...[...queues.urls].map(([name, url]) => consumeQueue(sqs, url, lanes.worker(name, 'routine'), running)),
    ...[...queues.urgentUrls].map(([name, url]) => consumeQueue(sqs, url, lanes.worker(name, 'urgent'), running)),
    schedule('sweep', SWEEP_SECONDS, () => lanes.sweep(), running),
    ...config.destinations.map(({ name }) =>
      schedule('check', CHECK_SECONDS, () => check({ destination: name }, lambdaContext('check', 60)), running),
    ),
    ...config.sources.flatMap(({ name, everySeconds }) => [
      every(everySeconds, name, 'poll'),
      every(BACKFILL_SECONDS, name, 'backfill'),
    ]),
  ];
  if (config.retentionDays !== undefined) {
    const remove = (): Promise<void> => removeExpiredItems(table.aws, Date.now(), stopping.signal);
    work.push(schedule('retention', RETENTION_SECONDS, remove, running));
  }
  undo.push(async () => {
    stopping.abort();
    const done = Promise.all([once(server.close(), 'close'), ...work]).then(() => false);
    wasCutShort = await Promise.race([done, sleep(STOP_GRACE, true, { ref: false })]);
    server.closeAllConnections();
    sqs.destroy();
  });
  return url;
}

/** A secret that is missing shows at the start, and not at the first alert. */
async function checkSecrets({ destinations, sources }: Gateway): Promise<void> {
  for (const [kind, all] of Object.entries({ destination: destinations, source: sources })) {
    for (const each of all.values()) {
      await each.checkSecrets().catch((fault: unknown) => {
        throw new ConfigError(`the ${kind} ${each.name}: ${messageOf(fault)}`);
      });
    }
  }
}
