// What `deriveGeocodes` makes of an alert, for `capgw render`.
import { derivingGeocodes, type Reader } from '../lib/adapters/derive-geocodes.ts';
import type { DestinationConfig } from '../lib/adapters/schemas.ts';
import type { Change } from '../lib/cap/finding.ts';
import type { Alert } from '../lib/cap/model.ts';
import { isSameGeocode } from '../lib/cap/named-values.ts';
import { namesPlaces } from '../lib/channels/nwem/places.ts';
import { destinationSettings } from '../lib/gateway/destination.ts';

/** As the adapters of these types have them. */
const READERS: Record<string, Reader | undefined> = {
  eas: { reads: isSameGeocode, firstAreaOnly: true },
  hazcollect: { reads: namesPlaces },
};

/** Runs the gateway's own step, round a destination whose payload is just the alert that it is given. */
export async function withDerivedGeocodes(
  alert: Alert,
  settings: DestinationConfig,
): Promise<{ alert: Alert; changes: Change[] }> {
  const reader = READERS[settings.type];
  if (!reader) return { alert, changes: [] };
  const destination = derivingGeocodes<Alert, never>(
    {
      ...destinationSettings(settings),
      isChannel: true,
      prepare: (message) => ({ outcome: 'ready', payload: message.alert, changes: [] }),
      send: () => Promise.reject(new Error('render sends nothing')),
      checkSecrets: () => Promise.resolve(),
    },
    reader,
  );
  await destination.load?.(alert);
  const unstored = { id: '', now: 0, receivedAt: 0, original: undefined, repairs: [], signed: false, earlier: [] };
  const prepared = destination.prepare({ ...unstored, alert });
  return prepared.outcome === 'ready' ? { alert: prepared.payload, changes: prepared.changes } : { alert, changes: [] };
}
