import { SECOND } from '../../cap/time.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { Attempt, Destination, NotSent, Retry } from '../destination.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { isInDoubt } from './delivery.ts';

/** Calls an adapter, for a delivery as it was before the call. Never throws, and keeps to the time limit even if the adapter does not. */
export async function callDestination<Answer>(
  gateway: Gateway,
  destination: Destination,
  delivery: DeliveryRecord,
  purpose: 'send' | 'ask about',
  call: (attempt: Attempt) => Promise<Answer>,
): Promise<{ answer: Answer | NotSent; ms: number }> {
  const { alertId, sends, resends, receivedAt } = delivery;
  const id = `${alertId}_${destination.name}${resends > 0 ? `_${resends}` : ''}`;
  const now = gateway.now();
  const mayHaveArrived = isInDoubt(delivery, now);
  const retry = (reason: string): Retry => ({ outcome: 'retry', reason, mayHaveArrived: purpose === 'send' });

  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<Retry>((resolve) => {
    timer = setTimeout(() => {
      resolve(retry(`no answer within ${destination.timeoutSeconds} s`));
      controller.abort();
    }, destination.timeoutSeconds * SECOND);
  });
  let answer: Answer | Retry;
  try {
    const isFirst = sends === 0 && !mayHaveArrived;
    answer = await Promise.race([
      call({ id, now, receivedAt, isFirst, mayHaveArrived, signal: controller.signal }),
      overdue,
    ]);
  } catch (fault) {
    gateway.log.error('adapter failed', { alertId, destination: destination.name, cause: messageOf(fault) });
    answer = retry(`the gateway could not ${purpose} it: ${messageOf(fault)}`);
  } finally {
    clearTimeout(timer);
  }
  return { answer, ms: gateway.now() - now };
}
