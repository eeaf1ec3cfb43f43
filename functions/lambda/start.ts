import { readFileSync } from 'node:fs';
import type { Context } from 'aws-lambda';
import type { ReadSecret } from '../../lib/adapters/settings.ts';
import type { Config } from '../../lib/config/schema.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { s3Blobs } from '../../lib/store/s3-blobs.ts';
import { jsonLog, wireGateway } from '../wiring.ts';
import { cloudWatchMeter } from './meter.ts';
import { lambdaSecrets } from './secrets.ts';
import { SETTINGS_FILE, SWEEP_MINUTES, type Environment, type Settings } from './settings.ts';

function variable(name: keyof Environment): string {
  const value = process.env[name];
  if (!value) throw new Error(`the environment variable ${name} is not set`);
  return value;
}

interface Started {
  gateway: Gateway;
  config: Config;
  readSecret: ReadSecret;
}

export type Handler<Event, Result> = (event: Event, context: Context) => Promise<Result>;

/**
 * Makes a function's handler, once for each instance, and with no request.
 * Not by a top-level await: the adapters that it loads import from the entry's bundle, which would wait for them.
 */
export function whenStarted<Event, Result>(make: (started: Started) => Handler<Event, Result>): Handler<Event, Result> {
  const made = start().then(make);
  return async (event, context) => (await made)(event, context);
}

async function start(): Promise<Started> {
  const { config, files } = JSON.parse(readFileSync(new URL(SETTINGS_FILE, import.meta.url), 'utf8')) as Settings;
  const log = jsonLog('info');
  const readSecret = lambdaSecrets(files, { log, now: Date.now });
  const urlsOf = (prefix: keyof Environment, names: string[]): Map<string, string> =>
    new Map(names.map((name) => [name, variable(prefix) + name]));
  const names = config.destinations.map(({ name }) => name);
  const withUrgentQueue = process.env.CAPGW_URGENT_QUEUES?.split(',') ?? [];
  const store = {
    table: { name: variable('CAPGW_TABLE') },
    queues: {
      urls: urlsOf('CAPGW_QUEUE_PREFIX', names),
      urgentUrls: urlsOf('CAPGW_URGENT_QUEUE_PREFIX', withUrgentQueue),
    },
    blobs: s3Blobs(variable('CAPGW_BUCKET')),
  };
  const meter = cloudWatchMeter(variable('CAPGW_SERVICE'));
  return {
    gateway: await wireGateway({ config, readSecret, store, log, meter, sweepSeconds: SWEEP_MINUTES * 60 }),
    config,
    readSecret,
  };
}
