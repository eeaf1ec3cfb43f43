// Saving a transition, and what follows from it: the log, the metrics and the wake-ups.
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { WakeUp } from '../../store/queues.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import type { Meter } from '../meter.ts';
import { isStored } from './delivery.ts';
import { TRANSITIONS, type DeliveryEvent } from './events.ts';
import { wakeUpDelay } from './retry.ts';
import { explain } from './sentences.ts';
import { transition } from './transition.ts';

/**
 * Applies events to a delivery and saves the result. If another writer got there first, the events are applied again to
 * that writer's version, provided that `stillApplies` says so. Gives nothing if it saved nothing.
 */
export async function commit(
  gateway: Gateway,
  delivery: DeliveryRecord,
  events: readonly DeliveryEvent[],
  stillApplies?: (current: DeliveryRecord) => boolean,
): Promise<DeliveryRecord | undefined> {
  const { deliveries, retention } = gateway.store;
  const next = events.reduce(transition, delivery);
  await retention.keepBlobs([next.payload], next.keepUntil);
  const saved = await deliveries.save(next);
  if (saved) {
    const hasMoved = !isStored(delivery) || events.some(({ type }) => TRANSITIONS[type].to);
    if (hasMoved || saved.needsPerson !== delivery.needsPerson) await announce(gateway, delivery, saved);
    return saved;
  }
  const current = stillApplies && (await deliveries.read(delivery.alertId, delivery.destination));
  return current && stillApplies(current) ? commit(gateway, current, events, stillApplies) : undefined;
}

async function announce(gateway: Gateway, before: DeliveryRecord, after: DeliveryRecord): Promise<void> {
  const { alertId, destination, state, attempts, needsPerson } = after;
  const level = needsPerson || (state === 'pending' && attempts > 0) ? 'warn' : 'info';
  const why = { reasonCode: after.reason?.code, reason: explain(after) };
  gateway.log[level](`delivery ${state}`, { alertId, destination, state, ...why, attempts, needsPerson });
  if (gateway.meter) measure(gateway.meter, before, after);

  const delay = after.state === 'pending' ? wakeUpDelay(after, gateway.now()) : undefined;
  await Promise.all([
    delay !== undefined && wake(gateway, after, delay),
    ...(before.waiters ?? []).map((waiter) => wake(gateway, { ...waiter, destination, early: true })),
  ]);
}

const METRIC_OF = {
  held: 'Held',
  delivered: 'Delivered',
  skipped: 'Skipped',
  rejected: 'Rejected',
  failed: 'Failed',
  unconfirmed: 'Unconfirmed',
} as const;

/** An outcome counts when it is reached, not each time it is saved. An operator's discard is no new outcome. */
function measure(meter: Meter, before: DeliveryRecord, after: DeliveryRecord): void {
  const { destination, state, needsPerson, reason } = after;
  if (state === 'pending' || reason?.code === 'discarded') return;
  const [of, isNew] = [{ destination }, state !== before.state];
  if (isNew) meter.record(METRIC_OF[state], 1, of);
  if (isNew && state === 'delivered') meter.record('Latency', after.updatedAt - after.receivedAt, of);
  // A recipient's Error has a metric of its own.
  const fellShort =
    needsPerson && ['delivered', 'skipped', 'rejected'].includes(state) && reason?.code !== 'recipient-error';
  if (fellShort && (isNew || !before.needsPerson)) meter.record('FellShort', 1, of);
}

/** Never throws: the alert is in the table, so the sweeper makes good a wake-up that was not sent. */
export async function wake(gateway: Gateway, wakeUp: WakeUp, delaySeconds = 0): Promise<void> {
  const { alertId, destination } = wakeUp;
  await gateway.store.queues.wake(wakeUp, delaySeconds).catch((fault: unknown) => {
    gateway.log.warn('queue not woken; left to the sweeper', { alertId, destination, cause: messageOf(fault) });
  });
}
