// Reasons that were stored as sentences, by the release that had no codes. Nothing else in the gateway reads prose.
import type { DeliveryState } from './delivery-record.ts';
import type { ReasonCode, WordedReason } from './reasons.ts';

/** This is said anew from `mayHaveArrived`. */
const DOUBT = '; an earlier attempt got no answer, so it may have arrived all the same';

/** For each state, the first pattern that fits gives the code. */
const CODES: Record<DeliveryState, [RegExp, ReasonCode][]> = {
  pending: [
    [/^queued again, since more of its chain/, 'chain-grew'],
    [/^queued again/, 'posted-by-client'],
    [/^queued$/, 'queued'],
    [/^released by /, 'released'],
    [/^retried by /, 'retried'],
    [/^waiting for \S+, of the same chain/, 'waiting-for-chain'],
    [/^waiting for \S+, which has a higher priority/, 'waiting-for-priority'],
    [/^it is a duplicate of |^another alert is being sent as /, 'waiting-for-duplicate'],
    [/may still land$/, 'waiting-for-late-arrival'],
    [/^the gateway could not prepare it/, 'gateway-fault'],
    [/^the table was too slow/, 'too-slow'],
    [/./, 'attempt-failed'],
  ],
  held: [
    [/^it is a duplicate of /, 'duplicate'],
    [/./, 'approval'],
  ],
  delivered: [
    [/^it went out before its link to /, 'late-link'],
    [/if that lands late, it stays in force/, 'unnamed-warning'],
    [/^match\.areas could not rule it out|^the polled copy had been /, 'routing-remark'],
    [/./, 'destination-remark'],
  ],
  skipped: [
    [/^discarded by /, 'discarded'],
    [/^superseded by \S+, which has gone out/, 'successor-sent'],
    [/^superseded by \S+, which may have gone out/, 'successor-unconfirmed'],
    [/^superseded by /, 'superseded'],
    [/^cancelled by /, 'cancelled'],
    [/^a Draft goes nowhere/, 'draft'],
    [/^scope is \w+, which this destination's match/, 'scope'],
    [/^it came from /, 'own-alert'],
    [/^it was polled from /, 'polled'],
    [/^it does not match this destination's filter/, 'other-status'],
    [/^expired on arrival/, 'expired-on-arrival'],
    [/^it expired while it was held/, 'expired-while-held'],
    [/^it was held too long/, 'window-closed'],
    [/^dry run/, 'dry-run'],
    [/^it is a duplicate of /, 'already-sent'],
    [/^what it cancels went out as its duplicate/, 'duplicate-stands'],
    [/^the destination is no longer configured/, 'destination-removed'],
    [/./, 'not-carried'],
  ],
  rejected: [[/and that time is over/, 'window-closed']],
  failed: [
    [/^it expired before/, 'expired'],
    [/^the destination is no longer configured/, 'destination-removed'],
    [/^the gateway could not prepare it/, 'gateway-fault'],
    [/and that time is over/, 'window-closed'],
  ],
  unconfirmed: [
    [/^it expired with no answer/, 'expired-unconfirmed'],
    [/and that time passed with no answer/, 'window-closed'],
    [/./, 'unclear-reply'],
  ],
};

export function wordedReason(
  sentence: string,
  { state, attempts, needsPerson }: { state: DeliveryState; attempts: number; needsPerson: boolean },
): WordedReason {
  const wording = sentence.replace(DOUBT, '');
  const code = CODES[state].find(([pattern]) => pattern.test(wording))?.[1];
  if (code === 'destination-remark' && needsPerson) return { code: 'fell-short', wording };
  if (!code && state === 'rejected') return { code: attempts > 0 ? 'refused' : 'unfit', wording };
  return { code: code ?? 'other', wording };
}
