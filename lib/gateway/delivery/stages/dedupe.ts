// The stage for destinations that take two different alerts for one message, as EAS equipment does two with one header.
import { DAY } from '../../../cap/time.ts';
import type { Claim } from '../../../store/claims.ts';
import { sha256 } from '../../../store/keys.ts';
import type { Entry } from '../../../store/records.ts';
import type { Context, StageResult, Verdict } from './context.ts';
import { deliveryTo, isInFlight, mayHaveGoneOut } from '../delivery.ts';

/** An EAS header has no year, so the same header comes round again. */
const LONGEST_CLAIM = 30 * DAY;

/**
 * A worker claims the subject before it sends. A claim counts only if its alert has gone out or is being sent, so the
 * first alert that is really sent wins. A worker takes its lease before it claims, so another worker that finds the
 * claim also finds the lease, or the result of the send.
 */
export async function dedupe({ gateway, delivery, ready, maySend }: Context): Promise<StageResult> {
  if (!ready?.dedupe) return undefined;
  const { claims, alerts } = gateway.store;
  const { alertId, destination, keepUntil, released } = delivery;
  const { subject, content } = ready.dedupe;
  const ours = { alertId, digest: sha256(content), keepUntil };
  const wait: Verdict = { action: 'wait', reason: { code: 'waiting-for-duplicate', subject } };
  if (maySend && (await claims.take(destination, subject, ours))) return undefined;

  const claim = await claims.read(destination, subject);
  const claimant = claim && claim.alertId !== alertId ? await alerts.read(claim.alertId) : undefined;
  const now = gateway.now();
  const theirs =
    claimant && claimant.record.expiresAt > now - LONGEST_CLAIM ? deliveryTo(destination, claimant) : undefined;
  if (theirs && (isInFlight(theirs, now) || (theirs.state === 'pending' && mayHaveGoneOut(theirs, now)))) return wait;
  if (claim && claimant && theirs && mayHaveGoneOut(theirs, now)) {
    if (released.includes('duplicate')) return undefined;
    const other = { alertId: claim.alertId, subject };
    const doubt = whyUnsure(claim, claimant, ours.digest, theirs.state === 'delivered');
    if (doubt) return { action: 'hold', hold: 'duplicate', reason: { code: 'duplicate', ...other, doubt }, ready };
    const reason = { code: 'already-sent', ...other } as const;
    return { action: 'end', state: 'skipped', reason, needsPerson: false, duplicateOf: claim.alertId, ready };
  }
  return !maySend || (await claims.take(destination, subject, ours, claim)) ? undefined : wait;
}

/** Why the alert that went out may not stand for this one, so that an operator has to decide. */
function whyUnsure(
  claim: Claim,
  claimant: Entry,
  digest: string,
  wasDelivered: boolean,
): 'other-text' | 'unconfirmed' | 'cancelled' | undefined {
  if (claim.digest !== digest) return 'other-text';
  if (!wasDelivered) return 'unconfirmed';
  return claimant.record.ended?.state === 'cancelled' ? 'cancelled' : undefined;
}
