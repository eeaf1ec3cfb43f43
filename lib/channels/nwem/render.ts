import type { Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { instantOf } from '../../cap/time.ts';
import { writeAlert } from '../../cap/write.ts';
import { adaptToNwem, type NwemOptions } from './adapt.ts';
import { nwemText, type ProductOptions } from './product.ts';
import { isTimeZone, zoneAbbreviation } from './zone.ts';

export type NwemSettings = Omit<NwemOptions, 'authority'> & ProductOptions;

export interface NwemRendering {
  outcome: 'accepted' | 'skipped' | 'rejected';
  /** Why HazCollect would not carry it. */
  reason?: string;
  /** CAP 1.1, as HazCollect takes it. */
  cap?: string;
  /** The text product that HazCollect would issue. */
  text?: string;
  changes: Change[];
}

/** An alert as an NWEM, judged as of its own `sent`, for a COG that may warn anywhere. Throws a RangeError for an unknown zone. */
export function renderNwem(alert: Alert, settings: NwemSettings = {}): NwemRendering {
  const adapted = adaptToNwem(alert, settings);
  if (adapted.outcome !== 'ready') return { ...adapted, changes: [] };
  const { timeZone = '' } = settings;
  const zoneChange = isTimeZone(timeZone) ? zoneAbbreviation(timeZone, instantOf(alert.sent)).change : undefined;
  return {
    outcome: 'accepted',
    cap: writeAlert(adapted.alert, '1.1').xml,
    text: nwemText(adapted.alert, settings),
    changes: zoneChange ? [...adapted.changes, zoneChange] : adapted.changes,
  };
}
