// What a destination's answer means for the delivery.
import { alertIdOf } from '../../../store/keys.ts';
import type { Reason } from '../../../store/reasons.ts';
import type { Delivered as Taken, NotSent } from '../../destination.ts';
import type { Context } from '../stages/context.ts';
import type { Delivered, DeliveryEvent, Failure } from '../events.ts';

type Result = (DeliveryEvent & { type: 'attempt' })['result'];

/** `late`: the warnings that the message ends and that may still arrive. One that it did not name needs a person. */
export function deliveredResult(
  { record, destination }: Pick<Context, 'record' | 'destination'>,
  sent: Taken,
  { late, replaces }: { late: readonly string[]; replaces: readonly string[] },
): Delivered {
  const named = sent.instead?.references.map(alertIdOf) ?? replaces;
  const alertIds = late.filter((id) => !named.includes(id));
  const note = record.matched.find((match) => match.destination === destination.name)?.note;
  let reason: Reason | undefined = note === undefined ? undefined : { code: 'routing-remark', detail: note };
  const detail = sent.reason;
  if (detail)
    reason = sent.fellShort ? { code: 'fell-short', detail, note } : { code: 'destination-remark', detail, note };
  if (alertIds.length > 0)
    reason = { code: 'unnamed-warning', alertIds, note: [detail, note].filter(Boolean).join('; ') || undefined };
  const needsPerson = (sent.fellShort === true || alertIds.length > 0) && record.summary.status === 'Actual';
  return { state: 'delivered', reason, needsPerson, disseminated: sent.disseminated };
}

/** `isOutage`: the fault is surely not this message's own, so it keeps its priority in the backlog. */
export function undeliveredResult(context: Context, sent: NotSent, late: readonly string[], isOutage = false): Result {
  const detail = sent.reason;
  if (sent.outcome === 'retry')
    return {
      ...failure(context, { code: 'attempt-failed', detail }),
      mayHaveArrived: sent.mayHaveArrived,
      retryAfterSeconds: sent.retryAfterSeconds,
      backlog: isOutage ? 'waiting' : 'failed',
    };
  if (sent.outcome === 'unconfirmed')
    return { state: 'unconfirmed', reason: { code: 'unclear-reply', detail }, needsPerson: true };
  // A refusal for lack of a warning that may still arrive is not final.
  if (sent.mayLackEarlier && late[0]) return awaitingLateArrival(context, late[0], detail);
  return {
    state: 'rejected',
    reason: { code: 'refused', detail },
    needsPerson: context.record.summary.status === 'Actual',
  };
}

export function awaitingLateArrival(context: Context, alertId: string, note?: string): Failure {
  return { ...failure(context, { code: 'waiting-for-late-arrival', alertId, note }), awaitsLateArrival: true };
}

function failure({ gateway, deadline }: Context, reason: Reason): Failure {
  return {
    state: 'pending',
    reason,
    mayHaveArrived: false,

    deadline,
    jitter: gateway.random(),
  };
}
