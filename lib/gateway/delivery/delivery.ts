// A new delivery, and the questions that are asked of any. Only transition.ts changes one.
import { SECOND } from '../../cap/time.ts';
import type { DeliveryRecord, Held, Pending } from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';

/** How long a wake-up has to arrive before the sweeper takes it for lost. */
export const WAKE_UP_GRACE = 10 * SECOND;

export const DESTINATION_REMOVED = {
  state: 'failed',
  reason: { code: 'destination-removed' },
  needsPerson: true,
} as const;

/** Due from time 0, so that a worker whose clock is behind ours takes it all the same. */
export function dueNow(reason: Reason, now: number, rank: number | undefined): Pending {
  const backlog = rank === undefined ? undefined : 'waiting';
  return {
    state: 'pending',
    reason,
    needsPerson: false,
    nextAttemptAt: 0,
    notBefore: 0,
    sweepAt: now + WAKE_UP_GRACE,
    backlog,
  };
}

export function newDelivery(
  { id, receivedAt, keepUntil, urgent }: Pick<AlertRecord, 'id' | 'receivedAt' | 'keepUntil' | 'urgent'>,
  destination: string,
  now: number,
  { rank, disseminated }: Pick<DeliveryRecord, 'rank' | 'disseminated'> = {},
): DeliveryRecord {
  const reason: Reason = { code: 'queued' };
  // prettier-ignore
  return {
    alertId: id, destination, revision: '', receivedAt, updatedAt: now, keepUntil, urgent, rank, disseminated,
    attempts: 0, sends: 0, waits: 0, resends: 0, mayHaveArrived: false,
    changes: [], replaces: [], released: [], actions: [],
    ...dueNow(reason, now, rank),
    history: [{ at: now, event: 'queue', state: 'pending', reason }],
    historyOmitted: 0,
  };
}

export function deliveryTo(destination: string, { deliveries }: Pick<Entry, 'deliveries'>): DeliveryRecord | undefined {
  return deliveries.find((delivery) => delivery.destination === destination);
}

/** Until an alert is routed, a destination that it matched may have no item yet. That delivery is pending all the same. */
export function deliveriesOf(entry: Pick<Entry, 'record' | 'deliveries'>): DeliveryRecord[] {
  const { record, deliveries } = entry;
  const unstored = record.routed ? [] : record.matched.filter(({ destination }) => !deliveryTo(destination, entry));
  return [...deliveries, ...unstored.map(({ destination }) => newDelivery(record, destination, record.receivedAt))];
}

export const isStored = ({ revision }: DeliveryRecord): boolean => revision !== '';

export function isOpen(delivery: DeliveryRecord): delivery is DeliveryRecord & (Pending | Held) {
  return delivery.state === 'pending' || delivery.state === 'held';
}

/** A worker has the delivery now. */
export function isInFlight({ lease }: DeliveryRecord, now: number): boolean {
  return lease !== undefined && lease.until > now;
}

/** An attempt got no answer, or a worker stopped without giving back its lease and may have sent the message first. */
export function isInDoubt(delivery: DeliveryRecord, now: number): boolean {
  return delivery.mayHaveArrived || (delivery.lease !== undefined && !isInFlight(delivery, now));
}

/** An answer has said that the destination has the message. */
export function isConfirmed({ state, resends }: DeliveryRecord): boolean {
  return state === 'delivered' || resends > 0;
}

/** The destination has the message, or may have. */
export function mayHaveGoneOut(delivery: DeliveryRecord, now: number): boolean {
  return isConfirmed(delivery) || isInDoubt(delivery, now);
}

export function wasDiscarded({ state, actions }: DeliveryRecord): boolean {
  return state === 'skipped' && actions.at(-1)?.action === 'discard';
}
