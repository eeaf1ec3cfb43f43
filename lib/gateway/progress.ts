// Writing a delivery's next state, logging it, and waking its queue.
import type { WakeUp } from '../store/queues.ts';
import type { DeliveryRecord } from '../store/records.ts';
import { messageOf, type Gateway } from './gateway.ts';

/** Nothing if another writer got there first. */
export async function saveDelivery(gateway: Gateway, delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
  const { deliveries } = gateway.store;
  const saved = await (delivery.revision === '' ? deliveries.create(delivery) : deliveries.save(delivery));
  if (saved) {
    const { alertId, destination, state, reason, attempts, needsPerson } = saved;
    const level = needsPerson || (state === 'pending' && attempts > 0) ? 'warn' : 'info';
    gateway.log[level](`delivery ${state}`, { alertId, destination, state, reason, attempts, needsPerson });
  }
  return saved;
}

/** Never throws: the delivery is in the table, so the sweeper makes good a wake-up that was not sent. */
export async function wake(gateway: Gateway, { alertId, destination }: WakeUp, delaySeconds = 0): Promise<void> {
  try {
    await gateway.store.queues.wake({ alertId, destination }, delaySeconds);
  } catch (fault) {
    gateway.log.warn('queue not woken; left to the sweeper', { alertId, destination, cause: messageOf(fault) });
  }
}
