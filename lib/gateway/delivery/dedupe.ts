// For destinations that take two different alerts for one message, as EAS equipment does those with one header.
import { DAY } from '../../cap/time.ts';
import { sha256 } from '../../store/keys.ts';
import type { DeliveryRecord } from '../../store/records.ts';
import { isInFlight, wentOut } from './state.ts';
import type { Ready } from '../destination.ts';
import type { Gateway } from '../gateway.ts';
import { deliveryTo } from './message.ts';

/** An EAS header has no year, so one comes round again. */
const LONGEST_CLAIM = 30 * DAY;

export interface Obstacle {
  action: 'wait' | 'skip' | 'hold';
  reason: string;
  duplicateOf?: string;
}

/**
 * Claims the subject for a leased delivery that is about to be sent, or says what stands in its way.
 *
 * A claim counts only if its holder has gone out or is being sent, so the first that is really sent wins. Every sender
 * writes the claim again after taking its lease: one that takes over from an idle holder cannot miss its waking.
 */
export async function claimSubject(
  gateway: Gateway,
  delivery: DeliveryRecord,
  { subject, content }: NonNullable<Ready['once']>,
): Promise<Obstacle | undefined> {
  const { claims } = gateway.store;
  const { alertId, destination } = delivery;
  const mine = { alertId, digest: sha256(content), keepUntil: delivery.keepUntil };
  if (await claims.take(destination, subject, mine)) return undefined;

  const claim = await claims.read(destination, subject);
  const holder = claim && claim.alertId !== alertId ? await gateway.store.alerts.read(claim.alertId) : undefined;
  if (claim && holder && holder.record.expiresAt > gateway.now() - LONGEST_CLAIM) {
    const theirs = deliveryTo(destination, holder);
    const now = gateway.now();
    const duplicate = `it is a duplicate of ${claim.alertId}, as ${subject}`;
    if (theirs && (isInFlight(theirs, now) || (theirs.state === 'pending' && wentOut(theirs, now)))) {
      return { action: 'wait', reason: `${duplicate}, which is on its way` };
    }
    if (theirs && wentOut(theirs, now)) {
      if (delivery.released.includes('duplicate')) return undefined;
      if (claim.digest !== mine.digest)
        return { action: 'hold', reason: `${duplicate}, but with other text; an operator decides` };
      if (theirs.state !== 'delivered')
        return { action: 'hold', reason: `${duplicate}, which may not have arrived; an operator decides` };
      if (holder.record.ended?.state === 'cancelled')
        return { action: 'hold', reason: `${duplicate}, which was cancelled; an operator decides` };
      return { action: 'skip', reason: `${duplicate}, with the same text`, duplicateOf: claim.alertId };
    }
  }
  const taken = await claims.take(destination, subject, mine, claim);
  return taken ? undefined : { action: 'wait', reason: `another alert is being sent as ${subject}` };
}
