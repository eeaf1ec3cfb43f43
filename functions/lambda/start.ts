import { readFileSync } from 'node:fs';
import type { ReadSecret } from '../../lib/adapters/settings.ts';
import type { Config } from '../../lib/config/schema.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { s3Blobs } from '../../lib/store/s3-blobs.ts';
import { jsonLog, wireGateway } from '../wiring.ts';
import { cloudWatchMeter } from './meter.ts';
import { lambdaSecrets } from './secrets.ts';
import { SETTINGS_FILE, type Environment, type Settings } from './settings.ts';

function variable(name: keyof Environment): string {
  const value = process.env[name];
  if (!value) throw new Error(`the environment variable ${name} is not set`);
  return value;
}

/** Once for each instance of a function. It makes no request. */
export async function start(): Promise<{ gateway: Gateway; config: Config; readSecret: ReadSecret }> {
  const { config, files } = JSON.parse(readFileSync(new URL(SETTINGS_FILE, import.meta.url), 'utf8')) as Settings;
  const log = jsonLog('info');
  const readSecret = lambdaSecrets(files, { log, now: Date.now });
  const store = {
    table: { name: variable('CAPGW_TABLE') },
    queues: { urls: new Map(config.destinations.map(({ name }) => [name, variable('CAPGW_QUEUE_PREFIX') + name])) },
    blobs: s3Blobs(variable('CAPGW_BUCKET')),
  };
  const meter = cloudWatchMeter(variable('CAPGW_SERVICE'));
  return { gateway: await wireGateway({ config, readSecret, store, log, meter }), config, readSecret };
}
