import { Logger } from '@aws-lambda-powertools/logger';
import { createDestination, createSource } from '../lib/adapters/registry.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import { readCap } from '../lib/cap/read.ts';
import { SAME_ADVICE } from '../lib/channels/same/advice.ts';
import type { Config } from '../lib/config/schema.ts';
import type { Gateway, Log } from '../lib/gateway/gateway.ts';
import type { Meter } from '../lib/gateway/meter.ts';
import { openStore, type StoreSettings } from '../lib/store/store.ts';

/** What differs between AWS and one machine. */
export interface Surroundings {
  config: Config;
  readSecret: ReadSecret;
  store: StoreSettings;
  log: Log;
  meter?: Meter | undefined;
  now?: (() => number) | undefined;
  sweepSeconds?: number;
}

export async function wireGateway({
  config,
  readSecret,
  store,
  log,
  meter,
  now = Date.now,
  sweepSeconds = 1,
}: Surroundings): Promise<Gateway> {
  const [destinations, sources] = await Promise.all([
    Promise.all(config.destinations.map((each) => createDestination(each, readSecret))),
    Promise.all(config.sources.map((each) => createSource(each, readSecret))),
  ]);
  return {
    store: openStore(store),
    destinations: new Map(destinations.map((each) => [each.name, each])),
    sources: new Map(sources.map((each) => [each.name, each])),
    read: (bytes, charset) => readCap(bytes, { charset, rules: SAME_ADVICE }),
    now,
    random: Math.random,
    log,
    meter,
    sweepSeconds,
    publicFeed: config.publicFeed,
    retentionDays: config.retentionDays,
  };
}

export type LogLevel = 'info' | 'warn' | 'error' | 'silent';

/** One line of JSON for each event. */
export function jsonLog(logLevel: LogLevel): Log {
  return new Logger({ serviceName: 'cap-gateway', logLevel });
}
