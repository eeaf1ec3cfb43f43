// What an operator can do to a delivery.
import { quote } from '../../cap/finding.ts';
import type { DeliveryRecord, OperatorAction } from '../../store/delivery-record.ts';
import type { Entry } from '../../store/records.ts';
import type { Gateway } from '../gateway.ts';
import { policyOf } from '../message-types.ts';
import { commit } from './commit.ts';
import { deliveriesOf, deliveryTo, isInFlight, isStored, wasDiscarded } from './delivery.ts';
import { explain, sentenceOf } from './sentences.ts';
import { hasChain } from './short-path.ts';

export interface Command {
  action: OperatorAction;
  alertId: string;
  destination: string;
  /** The client that asks. */
  by: string;
}

export type Operated =
  { outcome: 'done'; delivery: DeliveryRecord } | { outcome: 'not-found' | 'not-allowed'; detail: string };

export async function operate(gateway: Gateway, { action, alertId, destination, by }: Command): Promise<Operated> {
  for (;;) {
    const entry = await gateway.store.alerts.read(alertId);
    if (!entry) return { outcome: 'not-found', detail: `there is no alert ${quote(alertId)}` };
    const delivery = deliveryTo(destination, { deliveries: deliveriesOf(entry) });
    if (!delivery) return { outcome: 'not-found', detail: `the alert has no delivery to ${quote(destination)}` };
    const objection = whyNot(gateway, action, entry, delivery);
    if (objection) return { outcome: 'not-allowed', detail: `cannot ${action}: ${objection}` };

    // A delivered message stays delivered. Discarding it only says that a person has seen to it.
    const type = action === 'discard' && delivery.state === 'delivered' ? 'seen' : action;
    const saved = await commit(gateway, delivery, [{ type, by, at: gateway.now() }]);
    if (!saved) continue;
    gateway.log.info(`operator ${action}`, { alertId, destination, by });
    return { outcome: 'done', delivery: saved };
  }
}

function whyNot(gateway: Gateway, action: OperatorAction, entry: Entry, delivery: DeliveryRecord): string | undefined {
  const now = gateway.now();
  const [{ record }, { state, needsPerson }] = [entry, delivery];
  if (action === 'release' && state !== 'held') return `the delivery is ${state}, not held`;
  if (isInFlight(delivery, now)) return 'the delivery is being sent at this moment';
  const isOver = (state === 'delivered' || state === 'skipped') && !needsPerson;
  if (action === 'discard') return isOver ? `the delivery is ${state} already` : undefined;

  if (!isStored(delivery) && hasChain(entry)) return 'the alert is still being linked into its chain';
  if (action === 'retry' && state === 'held') return 'the delivery is held; release it instead';
  if (isOver && !wasDiscarded(delivery))
    return [`the delivery is ${state}`, explain(delivery)].filter(Boolean).join(': ');
  const destination = gateway.destinations.get(delivery.destination);
  if (!destination) return sentenceOf({ code: 'destination-removed' });
  if (state === 'delivered' && destination.refusesRepeats)
    return `${destination.name} has this message, and takes an identifier only once; its sender has to issue it anew`;
  if (policyOf(record).isCancel) return undefined;
  if (record.ended) return `the alert was ${record.ended.state} by ${record.ended.by}`;
  const hasExpired = now >= Math.min(record.expiresAt, delivery.expiresAt ?? Infinity);
  return hasExpired ? 'the alert has expired, and an expired alert is never sent' : undefined;
}
