import * as z from 'zod';
import type { Destination } from '../gateway/destination.ts';
import { eas } from './eas/destination.ts';
import { eventbridge } from './eventbridge/destination.ts';
import { hazcollect } from './hazcollect/destination.ts';
import { ipaws } from './ipaws/destination.ts';
import type { ReadSecret } from './settings.ts';
import { wea } from './wea/destination.ts';
import { webhook } from './webhook/destination.ts';
import { withZoneFile } from './zone-file.ts';

/** A new kind of destination is registered here, under its `type`. */
const DESTINATIONS = { webhook, eas, wea, hazcollect, ipaws, eventbridge };

type DestinationSchema = (typeof DESTINATIONS)[keyof typeof DESTINATIONS]['schema'];

export const destinationSchema = z.discriminatedUnion(
  'type',
  Object.values(DESTINATIONS).map(({ schema }) => schema) as [DestinationSchema, ...DestinationSchema[]],
  { error: `must be one of ${Object.keys(DESTINATIONS).join(', ')}` },
);
export type DestinationConfig = z.infer<typeof destinationSchema>;

export function createDestination(config: DestinationConfig, readSecret: ReadSecret): Destination {
  const create = DESTINATIONS[config.type].create as (config: DestinationConfig, readSecret: ReadSecret) => Destination;
  return withZoneFile(create(config, readSecret), config.match.areas?.zoneCounties, readSecret);
}
