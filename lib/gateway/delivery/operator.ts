// What an operator can do to a delivery.
import { quote } from '../../cap/finding.ts';
import type { AlertRecord, DeliveryRecord, OperatorAction } from '../../store/records.ts';
import { dueNow, finished, isInFlight, isOpen, wasDiscarded } from './state.ts';
import type { Gateway } from '../gateway.ts';
import { deliveryTo } from './message.ts';
import { saveDelivery, wake } from './commit.ts';
import { DESTINATION_GONE } from '../routing/route.ts';

const MOST_ACTIONS_KEPT = 50;

export interface Command {
  action: OperatorAction;
  alertId: string;
  destination: string;
  /** The client that asks. */
  by: string;
}

export type Operated =
  { outcome: 'done'; delivery: DeliveryRecord } | { outcome: 'not-found' | 'not-allowed'; detail: string };

export async function operate(gateway: Gateway, command: Command): Promise<Operated> {
  const { action, alertId, destination, by } = command;
  for (;;) {
    const entry = await gateway.store.alerts.read(alertId);
    if (!entry) return { outcome: 'not-found', detail: `there is no alert ${quote(alertId)}` };
    const delivery = deliveryTo(destination, entry);
    if (!delivery) return { outcome: 'not-found', detail: `the alert has no delivery to ${quote(destination)}` };

    const now = gateway.now();
    const objection = whyNot(gateway, action, entry.record, delivery);
    if (objection) return { outcome: 'not-allowed', detail: `cannot ${action}: ${objection}` };

    const actions = [...delivery.actions, { action, by, at: now, was: delivery.state }].slice(-MOST_ACTIONS_KEPT);
    const saved = await saveDelivery(gateway, MOVES[action]({ ...delivery, actions }, now, by));
    if (!saved) continue;
    gateway.log.info(`operator ${action}`, { alertId, destination, by });
    if (saved.state === 'pending') await wake(gateway, saved);
    return { outcome: 'done', delivery: saved };
  }
}

/** Release and retry only queue a delivery. A worker judges it afresh, so neither can send what must not be sent. */
const MOVES: Record<OperatorAction, (delivery: DeliveryRecord, now: number, by: string) => DeliveryRecord> = {
  release: (delivery, now, by) =>
    dueNow({ ...delivery, released: [...delivery.released, delivery.hold ?? 'approval'] }, now, `released by ${by}`),
  retry: (delivery, now, by) =>
    dueNow(
      { ...delivery, resends: delivery.resends + (delivery.state === 'delivered' ? 1 : 0) },
      now,
      `retried by ${by}`,
    ),
  discard: (delivery, now, by) => {
    // What was delivered stays delivered: discarding it only says that a person has seen to it.
    if (delivery.state === 'delivered') return finished(delivery, now, 'delivered', delivery.reason);
    const before = isOpen(delivery) ? '' : `; it was ${delivery.state}: ${delivery.reason ?? ''}`;
    return finished(delivery, now, 'skipped', `discarded by ${by}${before}`);
  },
};

function whyNot(
  gateway: Gateway,
  action: OperatorAction,
  record: AlertRecord,
  delivery: DeliveryRecord,
): string | undefined {
  const now = gateway.now();
  const { state, needsPerson } = delivery;
  if (action === 'release' && state !== 'held') return `the delivery is ${state}, not held`;
  if (isInFlight(delivery, now)) return 'the delivery is being sent at this moment';
  const isOver = (state === 'delivered' || state === 'skipped') && !needsPerson;
  if (action === 'discard') return isOver ? `the delivery is ${state} already` : undefined;

  if (action === 'retry' && state === 'held') return 'the delivery is held; release it instead';
  if (isOver && !wasDiscarded(delivery))
    return `the delivery is ${state}${delivery.reason ? `: ${delivery.reason}` : ''}`;
  const destination = gateway.destinations.get(delivery.destination);
  if (!destination) return DESTINATION_GONE;
  if (state === 'delivered' && destination.refusesRepeats)
    return `${destination.name} has this message, and takes an identifier only once; its sender has to issue it anew`;
  if (record.summary.msgType === 'Cancel') return undefined;
  if (record.ended) return `the alert was ${record.ended.state} by ${record.ended.by}`;
  const hasExpired = now >= Math.min(record.expiresAt, delivery.expiresAt ?? Infinity);
  return hasExpired ? 'the alert has expired, and an expired alert is never sent' : undefined;
}
