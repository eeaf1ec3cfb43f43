// The stage for destinations that take two different alerts for one message, as EAS equipment does two with one header.
import { DAY } from '../../../cap/time.ts';
import type { Claim } from '../../../store/claims.ts';
import { sha256 } from '../../../store/keys.ts';
import type { Entry } from '../../../store/records.ts';
import type { Context, StageResult, Verdict } from './context.ts';
import { deliveryTo, isInFlight, wentOut } from '../delivery.ts';

/** An EAS header has no year, so the same header comes round again. */
const LONGEST_CLAIM = 30 * DAY;

/**
 * A worker claims the subject before it sends. A claim counts only if its holder has gone out or is being sent, so the
 * first alert that is really sent wins. A worker writes its claim after its lease, so a rival sees one or the other.
 */
export async function dedupe({ gateway, delivery, ready, isSending }: Context): Promise<StageResult> {
  if (!ready?.once) return undefined;
  const { claims, alerts } = gateway.store;
  const { alertId, destination, keepUntil, released } = delivery;
  const { subject, content } = ready.once;
  const ours = { alertId, digest: sha256(content), keepUntil };
  const wait: Verdict = { action: 'wait', reason: { code: 'waiting-for-duplicate', subject } };
  if (isSending && (await claims.take(destination, subject, ours))) return undefined;

  const claim = await claims.read(destination, subject);
  const holder = claim && claim.alertId !== alertId ? await alerts.read(claim.alertId) : undefined;
  const now = gateway.now();
  const theirs = holder && holder.record.expiresAt > now - LONGEST_CLAIM ? deliveryTo(destination, holder) : undefined;
  if (theirs && (isInFlight(theirs, now) || (theirs.state === 'pending' && wentOut(theirs, now)))) return wait;
  if (claim && holder && theirs && wentOut(theirs, now)) {
    if (released.includes('duplicate')) return undefined;
    const other = { alertId: claim.alertId, subject };
    const doubt = whyUnsure(claim, holder, ours.digest, theirs.state === 'delivered');
    if (doubt) return { action: 'hold', hold: 'duplicate', reason: { code: 'duplicate', ...other, doubt }, ready };
    const reason = { code: 'already-sent', ...other } as const;
    return { action: 'end', state: 'skipped', reason, needsPerson: false, duplicateOf: claim.alertId, ready };
  }
  return !isSending || (await claims.take(destination, subject, ours, claim)) ? undefined : wait;
}

/** Why the alert that went out may not stand for this one, so that an operator has to decide. */
function whyUnsure(
  claim: Claim,
  holder: Entry,
  digest: string,
  wasDelivered: boolean,
): 'other-text' | 'unconfirmed' | 'cancelled' | undefined {
  if (claim.digest !== digest) return 'other-text';
  if (!wasDelivered) return 'unconfirmed';
  return holder.record.ended?.state === 'cancelled' ? 'cancelled' : undefined;
}
