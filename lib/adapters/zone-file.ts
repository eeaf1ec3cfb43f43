import type { Destination } from '../gateway/destination.ts';
import { messageOf } from '../gateway/gateway.ts';
import { readZoneCounties, type ZoneCounties } from '../geo/zone-counties.ts';
import type { ReadSecret, Secret } from './settings.ts';

/** Lets a destination's filter use the zone-county file that it names. The file is read once, when first needed. */
export function withZoneFile(destination: Destination, file: Secret | undefined, readSecret: ReadSecret): Destination {
  if (!file) return destination;
  let reading: Promise<ZoneCounties> | undefined;
  const zoneCounties = (): Promise<ZoneCounties> =>
    (reading ??= readSecret(file)
      .then(readZoneCounties)
      .catch((cause: unknown) => {
        reading = undefined;
        throw new Error(`match.areas.zoneCounties: ${messageOf(cause)}`, { cause });
      }));
  return {
    ...destination,
    zoneCounties,
    checkSecrets: () => Promise.all([destination.checkSecrets(), zoneCounties()]),
  };
}
