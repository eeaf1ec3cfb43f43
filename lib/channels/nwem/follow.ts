// HazCollect acts on an Update, a Cancel or an Error only if it references an NWEM that has not expired.
import { nameSome, quote } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { formatReference, identityOf, parseReferences, type Reference } from '../../cap/references.ts';
import { complete } from './completion.ts';
import { change, skipped, type Outcome } from '../outcome.ts';

export type Followed = Outcome<{ alert: Alert }>;

/**
 * Fits a message to what HazCollect has had of its chain. Apply it before `adaptToNwem`.
 * `earlier` are the chain's unexpired NWEMs, as they were posted, oldest first.
 */
export function followEarlier(alert: Alert, earlier: readonly Alert[]): Followed {
  const { msgType } = alert;
  if (msgType === 'Alert' || msgType === 'Ack') return { outcome: 'ready', alert, changes: [] };
  if (earlier.length === 0) {
    if (msgType === 'Update') return asNewAlert(alert);
    return skipped(`there is no unexpired NWEM for this ${msgType} to ${msgType === 'Cancel' ? 'cancel' : 'correct'}`);
  }

  const named = nameSome(earlier.map(({ identifier }) => quote(identifier)));
  const changes =
    identities(parseReferences(alert.references)) === identities(earlier)
      ? []
      : [change('nwem.references', `references names the unexpired NWEMs that HazCollect has, and no other: ${named}`)];
  const linked = { ...alert, references: earlier.map(formatReference).join(' ') };
  if (msgType === 'Update') return { outcome: 'ready', alert: linked, changes };

  const completed = complete(linked, msgType, earlier);
  return { outcome: 'ready', alert: { ...linked, info: completed.info }, changes: [...changes, ...completed.changes] };
}

const identities = (references: readonly Reference[]): string => references.map(identityOf).sort().join(' ');

function asNewAlert(update: Alert): Followed {
  const alert: Alert = { ...update, msgType: 'Alert' };
  delete alert.references;
  const message = 'there is no unexpired NWEM to update, so the Update goes as an Alert, with no references';
  return { outcome: 'ready', alert, changes: [change('nwem.update-as-alert', message)] };
}
