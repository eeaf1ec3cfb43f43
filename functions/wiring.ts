import { Logger } from '@aws-lambda-powertools/logger';
import { createDestination } from '../lib/adapters/registry.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import { createSource } from '../lib/adapters/source-registry.ts';
import { readDocument } from '../lib/channels/profiles.ts';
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
}

export function wireGateway({ config, readSecret, store, log, meter, now = Date.now }: Surroundings): Gateway {
  return {
    store: openStore(store),
    destinations: new Map(config.destinations.map((each) => [each.name, createDestination(each, readSecret)])),
    sources: new Map(config.sources.map((each) => [each.name, createSource(each, readSecret)])),
    read: (bytes, charset) => readDocument(bytes, { charset }),
    now,
    random: Math.random,
    log,
    meter,
    publicFeed: config.publicFeed,
    retentionDays: config.retentionDays,
  };
}

export type LogLevel = 'info' | 'warn' | 'error' | 'silent';

/** One line of JSON for each event. */
export function jsonLog(logLevel: LogLevel): Log {
  return new Logger({ serviceName: 'cap-gateway', logLevel });
}
