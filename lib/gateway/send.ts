import { SECOND } from '../cap/time.ts';
import type { DeliveryRecord } from '../store/records.ts';
import type { Destination, Sent } from './destination.ts';
import { messageOf, type Gateway } from './gateway.ts';

/** Never throws, and keeps to the time limit even if the adapter does not. */
export async function sendWithinLimit(
  gateway: Gateway,
  destination: Destination,
  delivery: DeliveryRecord,
  payload: unknown,
): Promise<Sent> {
  const { alertId, resends } = delivery;
  const id = `${alertId}_${destination.name}${resends > 0 ? `_${resends}` : ''}`;
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<Sent>((resolve) => {
    timer = setTimeout(() => {
      resolve({ outcome: 'retry', reason: `no answer within ${destination.timeoutSeconds} s`, mayHaveArrived: true });
      controller.abort();
    }, destination.timeoutSeconds * SECOND);
  });
  try {
    return await Promise.race([
      destination.send(payload, { id, now: gateway.now(), signal: controller.signal }),
      overdue,
    ]);
  } catch (fault) {
    gateway.log.error('adapter failed', { alertId, destination: destination.name, cause: messageOf(fault) });
    return { outcome: 'retry', reason: `the gateway could not send it: ${messageOf(fault)}`, mayHaveArrived: true };
  } finally {
    clearTimeout(timer);
  }
}
