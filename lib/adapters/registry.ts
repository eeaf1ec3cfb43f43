// Makes destinations and sources from their settings. A kind's code is loaded only where one is configured.
import type { Destination } from '../gateway/destination.ts';
import type { Source } from '../gateway/source.ts';
import type { DestinationConfig, SourceConfig } from './schemas.ts';
import type { ReadSecret } from './settings.ts';
import * as webhook from './webhook/destination.ts';
import { withZoneFile } from './zone-file.ts';

type Load<Settings, Made> = () => Promise<{ create: (settings: Settings, readSecret: ReadSecret) => Made }>;
type Kinds<Config extends { type: string }, Made> = { [Each in Config as Each['type']]: Load<Each, Made> };

const DESTINATIONS: Kinds<DestinationConfig, Destination> = {
  // Small, and most of it is what the others build on.
  webhook: () => Promise.resolve(webhook),
  eas: () => import('./eas/destination.ts'),
  wea: () => import('./wea/destination.ts'),
  hazcollect: () => import('./hazcollect/destination.ts'),
  ipaws: () => import('./ipaws/destination.ts'),
  eventbridge: () => import('./eventbridge/destination.ts'),
};

const SOURCES: Kinds<SourceConfig, Source> = {
  'dm-open': () => import('./dm-open/source.ts'),
  feed: () => import('./feed/source.ts'),
};

export async function createDestination(config: DestinationConfig, readSecret: ReadSecret): Promise<Destination> {
  const { create } = await (DESTINATIONS[config.type] as Load<DestinationConfig, Destination>)();
  return withZoneFile(create(config, readSecret), config.match.areas?.zoneCounties, readSecret);
}

export async function createSource(config: SourceConfig, readSecret: ReadSecret): Promise<Source> {
  const { create } = await (SOURCES[config.type] as Load<SourceConfig, Source>)();
  return create(config, readSecret);
}
