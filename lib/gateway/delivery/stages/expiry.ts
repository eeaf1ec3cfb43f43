// The stages that set a delivery's deadline, and end it once that has passed.
import { HOUR } from '../../../cap/time.ts';
import type { Reason } from '../../../store/reasons.ts';
import { policyOf } from '../../message-types.ts';
import { skip, type Context, type StageResult, type Verdict } from './context.ts';
import { isInDoubt } from '../delivery.ts';

/** How long a Cancel is tried after an operator's retry, however old it is. */
const RETRY_ALLOWANCE = HOUR;

export function expiry(context: Context): StageResult {
  const { record, delivery, earlier } = context;
  if (!policyOf(record).isCancel) return until(record.expiresAt, context);
  // A Cancel matters for as long as the warning that it ends, whatever its own `expires` says.
  const warningEnds = Math.max(0, ...earlier.map(({ expiresAt }) => expiresAt));
  const retriedAt = delivery.actions.findLast(({ action }) => action === 'retry')?.at ?? -Infinity;
  return until(
    Math.max(warningEnds > record.receivedAt ? warningEnds : record.expiresAt, retriedAt + RETRY_ALLOWANCE),
    context,
  );
}

/** The prepared message may end sooner than the alert, and a destination may take it only for a while. */
export function sendWindow(context: Context): StageResult {
  const { record, ready, now } = context;
  const deadline = Math.min(context.deadline, (policyOf(record).isCancel ? undefined : ready?.expiresAt) ?? Infinity);
  if (now >= deadline || !ready?.window) return until(deadline, context);
  const { closesAt, rule } = ready.window;
  return now < closesAt ? { deadline: Math.min(deadline, closesAt) } : { ...windowClosed(context, rule), ready };
}

function until(deadline: number, context: Context): StageResult {
  const { record, delivery, now } = context;
  if (now < deadline) return { deadline };
  if (deadline <= (record.polledCopy?.replacedAt ?? record.receivedAt) && delivery.attempts === 0)
    return skip({ code: 'expired-on-arrival', isNeverValid: deadline === 0 });
  if (delivery.state === 'held') return skip({ code: 'expired-while-held' }, true);
  return givenUp(context, (last, hasDoubt) =>
    hasDoubt ? { code: 'expired-unconfirmed', last } : { code: 'expired', last },
  );
}

function windowClosed(context: Context, rule: string): Verdict {
  const { record, delivery, now } = context;
  const code = 'window-closed';
  if (delivery.state === 'held') return skip({ code, rule, note: 'it was held too long' }, true);
  const wasToBeSent = delivery.attempts > 0 || delivery.reason?.code === 'destination-down' || isInDoubt(delivery, now);
  if (wasToBeSent) return givenUp(context, (last) => ({ code, rule, last }));
  return { action: 'end', state: 'rejected', reason: { code, rule }, needsPerson: record.summary.status === 'Actual' };
}

function givenUp({ delivery, now }: Context, reasonFor: (last: Reason, hasDoubt: boolean) => Reason): Verdict {
  const hasDoubt = isInDoubt(delivery, now);
  const reason = reasonFor(delivery.reason ?? { code: 'queued' }, hasDoubt);
  return { action: 'end', state: hasDoubt ? 'unconfirmed' : 'failed', reason, needsPerson: true };
}
