// A message's ancestors, with their deliveries.
import pMap from 'p-map';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';
import { supersedeAncestors } from '../chain/supersede.ts';
import type { Relatives } from '../chain/walk.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { policyOf, supersedes } from '../message-types.ts';
import { commit } from './commit.ts';
import { deliveriesOf, isInFlight, isOpen } from './delivery.ts';

/** A message goes where it matched, and wherever one of its ancestors did. */
export function destinationsOf(record: AlertRecord, ancestors: readonly Entry[]): string[] {
  const records = [record, ...ancestors.map((entry) => entry.record)];
  return [...new Set(records.flatMap(({ matched }) => matched.map(({ destination }) => destination)))];
}

/**
 * Ends a message's ancestors, and only then reads their deliveries: to one destination, or else to all.
 *
 * That order keeps deliveries in order without transactions. We write our mark, then read their leases; a worker writes
 * its lease, then reads the mark. So either the worker sees the mark and sends nothing, or we see the lease and wait.
 */
export async function endAncestors(gateway: Gateway, record: AlertRecord, only?: string): Promise<Relatives> {
  const { entries, remarks } = await supersedeAncestors(gateway, record);
  const names = only === undefined ? destinationsOf(record, entries) : [only];
  const ids = entries.map((entry) => entry.record.id);
  const byId = new Map(entries.map((entry) => [entry.record.id, entry]));
  for (const delivery of await gateway.store.deliveries.readMany(ids, names))
    byId.get(delivery.alertId)?.deliveries.push(delivery);
  // An Alert that took the short path may still be on its way to a worker, with no item to show for it.
  for (const entry of entries.filter(({ record: { references } }) => references.length === 0))
    entry.deliveries = deliveriesOf(entry).filter(({ destination }) => names.includes(destination));
  if (supersedes(record)) await skipSuperseded(gateway, entries);
  return { entries, remarks };
}

/** A Cancel gives way to a successor only where that successor may have arrived, which stages/order.ts decides. */
export function whyWithdrawn(record: AlertRecord): Reason | undefined {
  if (!record.ended || policyOf(record).isCancel) return undefined;
  const { state, by: alertId } = record.ended;
  return state === 'cancelled' ? { code: 'cancelled', alertId } : { code: 'superseded', alertId };
}

/** Shows at once that the waiting deliveries of ended alerts are over. Without this, their workers would find so later. */
export async function skipSuperseded(gateway: Gateway, entries: readonly Omit<Entry, 'followers'>[]): Promise<void> {
  const at = gateway.now();
  const isWaiting = (delivery: DeliveryRecord): boolean => isOpen(delivery) && !isInFlight(delivery, at);
  const skips = entries.flatMap(({ record, deliveries }) => {
    const reason = whyWithdrawn(record);
    if (!reason) return [];
    const event = { type: 'end', at, status: { state: 'skipped', reason, needsPerson: false } } as const;
    return deliveries.filter(isWaiting).map((delivery) => ({ delivery, event }));
  });
  await pMap(skips, ({ delivery, event }) => commit(gateway, delivery, [event], isWaiting), CONCURRENCY);
}
