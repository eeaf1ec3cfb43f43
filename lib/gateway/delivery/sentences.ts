// A reason, put into words for a person. Only replies and logs use these, and they may be reworded at any time.
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { Reason, ReasonValues } from '../../store/reasons.ts';

const DUPLICATE_DOUBTS = {
  'other-text': 'but with other text',
  unconfirmed: 'which may not have arrived',
  cancelled: 'which was cancelled',
};

export const SENTENCES: { [Code in keyof ReasonValues]: (values: ReasonValues[Code]) => string } = {
  queued: () => 'queued',
  'chain-grew': () => 'queued again, because more of its chain has arrived',
  'posted-by-client': ({ by }) => `queued again, because ${by} has now posted this polled alert`,
  released: ({ by }) => `released by ${by}`,
  retried: ({ by }) => `retried by ${by}`,
  'waiting-for-chain': ({ alertId }) => `waiting for ${alertId}, which is in the same chain and has to finish first`,
  'waiting-for-priority': ({ alertId }) => `waiting for ${alertId}, which has a higher priority`,
  'waiting-for-duplicate': ({ subject }) => `waiting for another alert that is being sent as ${subject}`,
  'waiting-for-late-arrival': ({ alertId }) =>
    `the destination does not have ${alertId} yet. That post got no answer, and may still land`,
  'destination-down': ({ detail }) => `waiting for the destination to answer again. Last error: ${detail}`,
  'attempt-failed': ({ detail }) => detail,
  'gateway-fault': ({ detail }) => `the gateway could not prepare it: ${detail}`,
  'too-slow': () => 'the gateway was too slow to start the send in time, and will look at it again',

  approval: ({ deadline }) =>
    `waiting for an operator to approve it${deadline ? ` by ${new Date(deadline.at).toISOString()}: ${deadline.rule}` : ''}`,
  duplicate: ({ alertId, subject, doubt }) =>
    `it is a duplicate of ${alertId}, ${DUPLICATE_DOUBTS[doubt]}. Both have the header ${subject}. Release or discard it`,

  'destination-remark': ({ detail }) => detail,
  'routing-remark': ({ detail }) => detail,
  'fell-short': ({ detail }) => detail,
  'unnamed-warning': ({ alertIds }) =>
    `it does not name ${alertIds.join(', ')}, a warning whose send got no reply. If that warning arrives late, it will stay in force`,
  'late-link': ({ alertIds }) =>
    `it went out before its link to ${alertIds.join(', ')} arrived, so the destination may still have that warning in force. Retry sends it again and names that warning too. Where an identifier can be used only once, issue a new message instead`,
  'recipient-error': ({ alertId, sender, detail, isCertain }) =>
    `${sender} answered with an Error${detail && `: ${detail}`} (see ${alertId})` +
    (isCertain ? '' : '. The gateway cannot tell whether that came from this destination or another'),

  superseded: ({ alertId }) => `superseded by ${alertId} before it went out`,
  cancelled: ({ alertId }) => `cancelled by ${alertId} before it went out`,
  'successor-sent': ({ alertId }) => `superseded by ${alertId}, which has gone out`,
  'successor-unconfirmed': ({ alertId }) =>
    `superseded by ${alertId}, which may have gone out. If it did not arrive, the warning is still in force here`,
  'no-match': ({ keys }) => `outside this destination's filter (${keys.map((key) => `match.${key}`).join(', ')})`,
  draft: () => 'a Draft goes nowhere',
  scope: ({ scope }) => `scope is ${scope}, which this destination's match.scope does not name`,
  'own-alert': ({ from }) => `it came from ${from}, and never goes back there`,
  polled: ({ from }) => `it was polled from ${from}, so it has reached the public already`,
  'other-status': () =>
    "outside this destination's filter, and no earlier message of its own status matched that filter",
  'expired-on-arrival': ({ isNeverValid }) => `expired on arrival${isNeverValid ? ': expires is not after sent' : ''}`,
  'expired-while-held': () => 'expired while it was held',
  'not-carried': ({ detail }) => detail,
  'dry-run': () => 'dry run: prepared, and not sent',
  'already-sent': ({ alertId, subject }) =>
    `it is a duplicate of ${alertId}, which was sent with the same text and the header ${subject}`,
  'duplicate-stands': ({ alertId }) =>
    `the warning was NOT cancelled here, because its duplicate ${alertId} was sent instead. Cancel that one too`,
  discarded: ({ by, was }) => `discarded by ${by}${was ? `; it was ${was.state}: ${sentenceOf(was.reason)}` : ''}`,

  unfit: ({ detail }) => detail,
  refused: ({ detail }) => detail,
  'unclear-reply': ({ detail }) => detail,
  expired: ({ last }) => `expired before delivery. ${lastly(last)}`,
  'expired-unconfirmed': ({ last }) => `expired with no answer to say whether it arrived. ${lastly(last)}`,
  'window-closed': ({ rule, last }) =>
    `${rule}, and that time is over. Its sender has to issue it anew${last ? `. ${lastly(last)}` : ''}`,
  'destination-removed': () => 'the destination is no longer configured',
};

function lastly(last: Reason): string {
  return 'detail' in last ? `Last error: ${last.detail}` : `Last status: ${sentenceOf(last)}`;
}

export function sentenceOf(reason: Reason): string {
  const said = 'wording' in reason ? reason.wording : (SENTENCES[reason.code] as (values: Reason) => string)(reason);
  return reason.note === undefined ? said : `${said}; ${reason.note}`;
}

/** A delivery's reason, with any doubt that its state does not show. */
export function explain({ state, reason, mayHaveArrived }: DeliveryRecord): string | undefined {
  const hidesDoubt = mayHaveArrived && ['skipped', 'rejected', 'failed'].includes(state);
  return (
    reason &&
    sentenceOf(reason) + (hidesDoubt ? '; an earlier attempt got no answer, so it may have arrived all the same' : '')
  );
}
