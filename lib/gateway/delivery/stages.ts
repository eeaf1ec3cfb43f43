// What is to become of one delivery, now. Pure: routing, the workers and previews all ask here, so they agree.
import { HOUR } from '../../cap/time.ts';
import type { AlertRecord, DeliveryRecord, Entry, Hold, StoredDocument } from '../../store/records.ts';
import { supersedes, whySuperseded } from '../chain/walk.ts';
import { isInDoubt, isInFlight, isOpen, isSure, type FinalState } from './state.ts';
import type { Destination, Earlier, Ready } from '../destination.ts';
import { whyBarred } from '../routing/filter.ts';
import { deliveryTo, earlierAt, messageFor, type Payloads } from './message.ts';

export interface Situation {
  destination: Destination;
  record: AlertRecord;
  document: StoredDocument;
  delivery: DeliveryRecord;
  ancestors: readonly Entry[];
  /** Needed only for a Cancel that has itself been superseded. */
  descendants: readonly Entry[];
  /** Of the ancestors, for a destination that reads them. */
  payloads?: Payloads | undefined;
  /** From the destination's survey. */
  facts?: unknown;
  now: number;
}

export type Verdict = { earlier: Earlier[] } & (
  | { action: 'send'; ready: Ready; deadline: number }
  | { action: 'hold'; ready: Ready; deadline: number; hold: Hold; reason: string }
  | { action: 'wait'; reason: string; goesFirst?: boolean }
  | { action: 'finish'; state: FinalState; reason: string; needsPerson: boolean; ready?: Ready }
);

export function judge(situation: Situation): Verdict {
  const { destination, record, document, delivery, ancestors, now } = situation;
  const { msgType, status } = record.summary;
  const earlier = earlierAt(destination.name, ancestors, now, situation.payloads);
  const cancelsAWarning = msgType === 'Cancel' && earlier.some(({ disseminated }) => disseminated !== false);
  const finish = (state: FinalState, reason: string, needsPerson = false): Verdict & { action: 'finish' } => ({
    action: 'finish',
    state,
    reason,
    needsPerson,
    earlier,
  });

  const superseded = whySuperseded(record);
  if (superseded) return finish('skipped', superseded);
  const overtaken = whyOvertaken(situation);
  if (overtaken) return finish('skipped', ...overtaken);
  const waiting = whyWait(situation);
  if (waiting) return { action: 'wait', ...waiting, earlier };
  // An Update or a Cancel that is kept from a destination which still has the warning leaves a person something to do.
  const leavesAWarning =
    supersedes(record.summary) && status === 'Actual' && earlier.some((each) => isInForce(each, now));
  const barred = whyBarred(destination, record.summary, record.origin) ?? whyNotInherited(situation);
  if (barred) return finish('skipped', barred, leavesAWarning);

  let deadline = deadlineOf(record, delivery, earlier);
  if (now >= deadline) return finish(...expired(situation, deadline));
  const ready = destination.prepare(messageFor(record, document, earlier, now), situation.facts);
  const twin = ready.outcome === 'skipped' && msgType === 'Cancel' ? twinInForce(situation) : undefined;
  if (twin)
    return finish(
      'skipped',
      `what it cancels went out as its duplicate, ${twin}, which stands until it is cancelled too`,
      true,
    );
  if (ready.outcome !== 'ready')
    return finish(ready.outcome, ready.reason, leavesAWarning || (ready.outcome === 'rejected' && status === 'Actual'));
  if (msgType !== 'Cancel') deadline = Math.min(deadline, ready.expiresAt ?? Infinity);
  if (now >= deadline) return finish(...expired(situation, deadline));

  const { window } = ready;
  if (window && now >= window.closesAt) return { ...finish(...tooLate(situation, window)), ready };
  deadline = Math.min(deadline, window?.closesAt ?? Infinity);

  if (destination.mode === 'dry-run')
    return { ...finish('skipped', 'dry run: prepared, and not sent', leavesAWarning), ready };
  const needsApproval = destination.mode === 'approve' && ready.reachesPublic !== false && !cancelsAWarning;
  if (needsApproval && !delivery.released.includes('approval')) {
    return {
      action: 'hold',
      hold: 'approval',
      reason: `waiting for an operator to approve it${window ? ` by ${new Date(deadline).toISOString()}: ${window.rule}` : ''}`,
      ready,
      deadline,
      earlier,
    };
  }
  return { action: 'send', ready, deadline, earlier };
}

function isInForce({ msgType, replaced, disseminated, expiresAt }: Earlier, now: number): boolean {
  return msgType !== 'Cancel' && !replaced && disseminated !== false && expiresAt > now;
}

/** A test that a channel's filter let through must not open the way for a successor that is real, or a drill. */
function whyNotInherited({ destination, record, ancestors }: Situation): string | undefined {
  const isMatched = ({ matched, summary }: AlertRecord): boolean =>
    summary.status === record.summary.status && matched.some((match) => match.destination === destination.name);
  if (!destination.isChannel || [record, ...ancestors.map((entry) => entry.record)].some(isMatched)) return undefined;
  return "it does not match this destination's filter, and follows no message of its own status that did";
}

function twinInForce({ destination, ancestors, now }: Situation): string | undefined {
  return ancestors
    .filter(({ record }) => record.expiresAt > now)
    .map((entry) => deliveryTo(destination.name, entry)?.duplicateOf)
    .find(Boolean);
}

/** A Cancel gives way only to a successor that the same destination has, or may have. */
function whyOvertaken({ destination, descendants, now }: Situation): [string, boolean] | undefined {
  const gone = descendants.flatMap((entry) => {
    const delivery = deliveryTo(destination.name, entry);
    const { summary, origin } = entry.record;
    if (!delivery || !supersedes(summary)) return [];
    // A worker that stopped leaves a doubt, but it cannot have sent what is barred.
    return isSure(delivery) || (isInDoubt(delivery, now) && !whyBarred(destination, summary, origin)) ? [delivery] : [];
  });
  const sure = gone.find(isSure);
  if (sure) return [`superseded by ${sure.alertId}, which has gone out`, false];
  if (!gone[0]) return undefined;
  // That successor may never arrive, and then nothing ends the warning.
  const reason = `superseded by ${gone[0].alertId}, which may have gone out; unless that arrives, what this cancels still stands`;
  return [reason, true];
}

function whyWait(situation: Situation): { reason: string; goesFirst: boolean } | undefined {
  const { destination, record, ancestors, descendants, now } = situation;
  // Where references run in a circle there is no order to keep, and each would wait for the next for ever.
  if (ancestors.some((entry) => entry.record.references.some(({ id }) => id === record.id))) return undefined;
  const isBeingSent = (entry: Entry): boolean => {
    const delivery = deliveryTo(destination.name, entry);
    return delivery !== undefined && isInFlight(delivery, now);
  };
  // One that has nothing to cancel as yet must not hold up a warning.
  const isCancelToCome = (entry: Entry): boolean => {
    const delivery = deliveryTo(destination.name, entry);
    const isToCome = delivery?.state === 'pending' && !delivery.awaitsLanding;
    return record.summary.msgType !== 'Cancel' && entry.record.summary.msgType === 'Cancel' && isToCome;
  };
  // An Error supersedes nothing, so what it corrects still goes out, and has to go first.
  const isToBeCorrected = (entry: Entry): boolean => {
    const delivery = deliveryTo(destination.name, entry);
    const isWarning = !entry.record.ended && ['Alert', 'Update'].includes(entry.record.summary.msgType);
    return record.summary.msgType === 'Error' && isWarning && delivery !== undefined && isOpen(delivery);
  };
  const ancestor = ancestors.find((entry) => isBeingSent(entry) || isCancelToCome(entry) || isToBeCorrected(entry));
  const other = ancestor ?? descendants.find(isBeingSent);
  if (!other) return undefined;
  return { reason: `waiting for ${other.record.id}, of the same chain, which is on its way`, goesFirst: !ancestor };
}

const RETRY_ALLOWANCE = HOUR;

function deadlineOf(record: AlertRecord, delivery: DeliveryRecord, earlier: readonly Earlier[]): number {
  if (record.summary.msgType !== 'Cancel') return record.expiresAt;
  // A Cancel matters for as long as the warning that it ends, whatever its own `expires` says.
  const warningEnds = Math.max(0, ...earlier.map(({ expiresAt }) => expiresAt));
  const retriedAt = delivery.actions.findLast(({ action }) => action === 'retry')?.at ?? -Infinity;
  return Math.max(warningEnds > record.receivedAt ? warningEnds : record.expiresAt, retriedAt + RETRY_ALLOWANCE);
}

function expired({ record, delivery, now }: Situation, deadline: number): [FinalState, string, boolean] {
  if (deadline <= (record.polledCopy?.replacedAt ?? record.receivedAt) && delivery.attempts === 0) {
    return ['skipped', deadline === 0 ? 'expired on arrival: expires is not after sent' : 'expired on arrival', false];
  }
  if (delivery.state === 'held') return ['skipped', 'it expired while it was held', true];
  const lastly = `the last word was: ${delivery.reason ?? 'queued'}`;
  if (isInDoubt(delivery, now))
    return ['unconfirmed', `it expired with no answer to say whether it arrived; ${lastly}`, true];
  return ['failed', `it expired before it could be delivered; ${lastly}`, true];
}

function tooLate(
  { record, delivery, now }: Situation,
  { rule }: NonNullable<Ready['window']>,
): [FinalState, string, boolean] {
  const over = `${rule}, and that time is over; its sender has to issue it anew`;
  if (delivery.state === 'held') return ['skipped', `it was held too long: ${over}`, true];
  if (delivery.attempts === 0 && !isInDoubt(delivery, now))
    return ['rejected', over, record.summary.status === 'Actual'];
  const lastly = `The last word was: ${delivery.reason ?? 'queued'}`;
  return isInDoubt(delivery, now)
    ? ['unconfirmed', `${rule}, and that time passed with no answer to say whether it arrived. ${lastly}`, true]
    : ['failed', `${over}. ${lastly}`, true];
}
