import { SECOND } from '../../cap/time.ts';
import type { DeliveryRecord } from '../../store/records.ts';
import { isInDoubt } from './state.ts';
import type { Attempt, Destination, Retry } from '../destination.ts';
import { messageOf, type Gateway } from '../gateway.ts';

/** Calls an adapter. Never throws, and keeps to the time limit even if the adapter does not. */
export async function withinLimit<Answer>(
  gateway: Gateway,
  destination: Destination,
  delivery: DeliveryRecord,
  purpose: 'send' | 'ask about',
  call: (attempt: Attempt) => Promise<Answer>,
): Promise<Answer | Retry> {
  const { alertId, resends, receivedAt } = delivery;
  const id = `${alertId}_${destination.name}${resends > 0 ? `_${resends}` : ''}`;
  const now = gateway.now();
  const retry = (reason: string): Retry => ({ outcome: 'retry', reason, mayHaveArrived: purpose === 'send' });

  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<Retry>((resolve) => {
    timer = setTimeout(() => {
      resolve(retry(`no answer within ${destination.timeoutSeconds} s`));
      controller.abort();
    }, destination.timeoutSeconds * SECOND);
  });
  try {
    const mayHaveArrived = isInDoubt(delivery, now);
    const attempt = {
      id,
      now,
      receivedAt,
      isFirst: (delivery.sends ?? 0) <= 1,
      mayHaveArrived,
      signal: controller.signal,
    };
    return await Promise.race([call(attempt), overdue]);
  } catch (fault) {
    gateway.log.error('adapter failed', { alertId, destination: destination.name, cause: messageOf(fault) });
    return retry(`the gateway could not ${purpose} it: ${messageOf(fault)}`);
  } finally {
    clearTimeout(timer);
  }
}
