// IPAWS refuses an Update or a Cancel that references a message which it never had, or which has expired.
import { nameSome, quote } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { formatReference, identityOf, parseReferences, type Reference } from '../../cap/references.ts';
import { change, skipped, type Outcome } from '../outcome.ts';

export interface Received extends Reference {
  expiresAt: number;
}

/**
 * Fits a message to what IPAWS has had of its chain. Apply it before `adaptToIpaws`.
 * `received` are the chain's messages that went to IPAWS, oldest first; those that have expired by `now` do not count.
 */
export function followEarlier(alert: Alert, received: readonly Received[], now: number): Outcome<{ alert: Alert }> {
  if (alert.msgType !== 'Update' && alert.msgType !== 'Cancel') return { outcome: 'ready', alert, changes: [] };

  const inForce = received.filter(({ expiresAt }) => expiresAt > now);
  if (inForce.length === 0) {
    const why = received.length === 0 ? 'nothing earlier went to IPAWS' : 'all that went to IPAWS earlier has expired';
    if (alert.msgType === 'Cancel') return skipped(`${why}, so there is nothing to cancel`);
    const first: Alert = { ...alert, msgType: 'Alert' };
    delete first.references;
    const changes = [change('ipaws.update-as-alert', `${why}, so the Update goes as an Alert, with no references`)];
    return { outcome: 'ready', alert: first, changes };
  }

  const cited = new Set(parseReferences(alert.references).map(identityOf));
  if (cited.size === inForce.length && inForce.every((each) => cited.has(identityOf(each)))) {
    return { outcome: 'ready', alert, changes: [] };
  }
  const named = nameSome(inForce.map(({ identifier }) => quote(identifier)));
  return {
    outcome: 'ready',
    alert: { ...alert, references: inForce.map(formatReference).join(' ') },
    changes: [change('ipaws.references', `references names the unexpired messages that IPAWS has: ${named}`)],
  };
}
