// The send itself, once the stages have allowed it.
import { SECOND } from '../../../cap/time.ts';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { Ready, Sent } from '../../destination.ts';
import { callDestination } from '../call.ts';
import { preparedForm, type Context } from '../stages/context.ts';
import { isInFlight } from '../delivery.ts';
import type { DeliveryEvent } from '../events.ts';
import { TIME_TO_PREPARE, TIME_TO_RECORD, type Lease } from './lease.ts';
import { deliveredResult, undeliveredResult } from './result.ts';

/** How a worker's turn ended. */
export interface Turn {
  event: DeliveryEvent;
  /** What the destination said, if it was called. */
  answer?: Sent | undefined;
  waitsOn?: DeliveryRecord | undefined;
}

/** `late`: the warnings that this message ends, and that may still be on their way. */
export async function send(lease: Lease, context: Context, ready: Ready, late: readonly string[]): Promise<Turn> {
  const { gateway, destination, delivery, deadline } = context;
  const tooSlow = (): Turn => ({
    event: { type: 'wait', at: gateway.now(), reason: { code: 'too-slow' }, jitter: gateway.random() },
  });
  const prepared = await preparedForm(context, ready);

  const at = gateway.now();
  const leaseNeeded = at + destination.timeoutSeconds * SECOND + TIME_TO_RECORD;
  // A payload that we may ask about later, or that may come back in a poll, is stored before it is sent.
  const isStoredFirst = destination.confirm !== undefined || destination.capIn !== undefined;
  if (isStoredFirst || !isInFlight(delivery, leaseNeeded)) {
    // No send may outlast its lease. A renewal counts only if the old lease was still valid when it was written.
    const renewed = await lease.save({ type: 'start', at, prepared, leaseUntil: leaseNeeded + TIME_TO_PREPARE });
    if (!renewed || !isInFlight(delivery, gateway.now())) return tooSlow();
  } else lease.note({ type: 'start', at, prepared });
  if (gateway.now() >= deadline) return tooSlow();

  const { answer, ms } = await callDestination(gateway, destination, delivery, 'send', (attempt) =>
    destination.send(ready.payload, attempt),
  );
  const attempt = {
    type: 'attempt',
    at: gateway.now(),
    ms,
    status: answer.status,
    details: 'details' in answer ? answer.details : undefined,
  } as const;
  if (answer.outcome !== 'delivered')
    return { event: { ...attempt, result: undeliveredResult(context, answer, late) }, answer };

  const { instead } = answer;
  const other = instead && { ...ready, payload: instead.payload, changes: [...ready.changes, ...instead.changes] };
  // The message has been delivered, and that must be recorded even if its payload cannot be.
  const sentInstead = other && (await preparedForm(context, other).catch(() => ({ payload: undefined })));
  const result = deliveredResult(context, answer, { late, replaces: context.earlier.map(({ id }) => id) });
  return { event: { ...attempt, result, prepared: sentInstead }, answer };
}
