// Makes destinations and sources from their settings. A kind's code is loaded only where one is configured.
import type { Destination } from '../gateway/destination.ts';
import type { Source } from '../gateway/source.ts';
import * as KINDS from './kinds.ts';
import type { DestinationConfig, SourceConfig } from './schemas.ts';
import type { ReadSecret } from './settings.ts';
import { withZoneFile } from './zone-file.ts';

type Load<Settings, Made> = () => Promise<{ create: (settings: Settings, readSecret: ReadSecret) => Made }>;
type Kinds<Config extends { type: string }, Made> = { [Each in Config as Each['type']]: { load: Load<Each, Made> } };

const DESTINATIONS: Kinds<DestinationConfig, Destination> = KINDS;

const SOURCES: Kinds<SourceConfig, Source> = {
  'dm-open': { load: () => import('./dm-open/source.ts') },
  feed: { load: () => import('./feed/source.ts') },
};

export async function createDestination(config: DestinationConfig, readSecret: ReadSecret): Promise<Destination> {
  const { create } = await (DESTINATIONS[config.type].load as Load<DestinationConfig, Destination>)();
  return withZoneFile(create(config, readSecret), config.match.areas?.zoneCounties, readSecret);
}

export async function createSource(config: SourceConfig, readSecret: ReadSecret): Promise<Source> {
  const { create } = await (SOURCES[config.type].load as Load<SourceConfig, Source>)();
  return create(config, readSecret);
}
