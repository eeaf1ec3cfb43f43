// What `deriveGeocodes` makes of an alert, for `capgw render`.
import { withGeocodes, type Reader } from '../lib/adapters/derive-geocodes.ts';
import { EAS_READER } from '../lib/adapters/eas/destination.ts';
import { HAZCOLLECT_READER } from '../lib/adapters/hazcollect/destination.ts';
import type { DestinationConfig } from '../lib/adapters/schemas.ts';
import type { Change } from '../lib/cap/finding.ts';
import type { Alert } from '../lib/cap/model.ts';
import { loadCounties } from '../lib/geo/load-counties.ts';

const READERS: Partial<Record<DestinationConfig['type'], Reader>> = { eas: EAS_READER, hazcollect: HAZCOLLECT_READER };

export async function withDerivedGeocodes(
  alert: Alert,
  { type }: DestinationConfig,
): Promise<{ alert: Alert; changes: Change[] }> {
  const reader = READERS[type];
  if (!reader) return { alert, changes: [] };
  await loadCounties();
  return withGeocodes(alert, reader);
}
