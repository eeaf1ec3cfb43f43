// Writing a delivery's next state, logging it, and waking its queue.
import type { WakeUp } from '../../store/queues.ts';
import type { DeliveryRecord } from '../../store/records.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import type { Meter } from '../meter.ts';

/** Nothing if another writer got there first. */
export async function saveDelivery(gateway: Gateway, delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
  const { deliveries, retention } = gateway.store;
  await retention.keepBlobs([delivery.payload], delivery.keepUntil);
  const saved = await (delivery.revision === '' ? deliveries.create(delivery) : deliveries.save(delivery));
  if (saved) {
    const { alertId, destination, state, reason, attempts, needsPerson } = saved;
    const level = needsPerson || (state === 'pending' && attempts > 0) ? 'warn' : 'info';
    gateway.log[level](`delivery ${state}`, { alertId, destination, state, reason, attempts, needsPerson });
    if (gateway.meter) measure(gateway.meter, saved);
  }
  return saved;
}

const METRIC_OF = {
  held: 'Held',
  delivered: 'Delivered',
  skipped: 'Skipped',
  rejected: 'Rejected',
  failed: 'Failed',
  unconfirmed: 'Unconfirmed',
} as const;

function measure(
  meter: Meter,
  { destination, state, needsPerson, actions, updatedAt, receivedAt }: DeliveryRecord,
): void {
  // An operator who discards a delivery is not a new outcome of it.
  if (state === 'pending' || actions.at(-1)?.action === 'discard') return;
  const of = { destination };
  meter.record(METRIC_OF[state], 1, of);
  if (state === 'delivered') meter.record('Latency', updatedAt - receivedAt, of);
  if (needsPerson && ['delivered', 'skipped', 'rejected'].includes(state)) meter.record('FellShort', 1, of);
}

/** Never throws: the delivery is in the table, so the sweeper makes good a wake-up that was not sent. */
export async function wake(
  gateway: Gateway,
  { alertId, destination, urgent }: WakeUp,
  delaySeconds = 0,
): Promise<void> {
  try {
    await gateway.store.queues.wake({ alertId, destination, urgent }, delaySeconds);
  } catch (fault) {
    gateway.log.warn('queue not woken; left to the sweeper', { alertId, destination, cause: messageOf(fault) });
  }
}
