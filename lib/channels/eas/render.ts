import type { Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { writeAlert } from '../../cap/write.ts';
import { translate, type Station } from './translate.ts';

export interface EasRendering {
  outcome: 'accepted' | 'ignored' | 'rejected';
  /** Why nothing should air. */
  reason?: string;
  /** The SAME header. There only for what should air. */
  header?: string;
  text?: string;
  /** CAP 1.2, with only the area that EAS reads. */
  cap?: string;
  changes: Change[];
}

/** What an EAS station makes of an alert, judged as of the alert's own `sent`. */
export function renderEas(alert: Alert, station: Station = {}): EasRendering {
  const translation = translate(alert, station);
  if (translation.outcome === 'cancel') {
    return {
      outcome: 'accepted',
      reason: 'a Cancel ends the messages that it references, and is not aired',
      changes: [],
    };
  }
  if (translation.outcome !== 'activate') return { ...translation, changes: [] };
  const { header, text } = translation;
  const written = writeAlert(translation.alert);
  return { outcome: 'accepted', header, text, cap: written.xml, changes: [...translation.changes, ...written.changes] };
}
