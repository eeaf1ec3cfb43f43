// The workers' half of the short path (see routing/route.ts). Their leases create the deliveries' items, so it is the
// last of them that can mark the alert as routed. If none does, the sweeper routes the alert again.
import type { LeaseRequest } from '../../store/deliveries.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { WakeUp } from '../../store/queues.ts';
import type { Entry } from '../../store/records.ts';
import { readStored } from '../chain/walk.ts';
import type { Gateway } from '../gateway.ts';
import { policyOf } from '../message-types.ts';
import { deliveriesOf, isStored, newDelivery } from './delivery.ts';

/** What a worker's lease is to store, if the delivery has no item yet. */
export function freshDelivery(
  gateway: Gateway,
  { alertId, destination, urgent, first }: WakeUp,
): Pick<LeaseRequest, 'fresh' | 'findFresh'> {
  // A very old message must not bring back a delivery that retention has removed.
  if (first && gateway.now() < (first.keepUntil ?? Infinity))
    return { fresh: newDelivery({ ...first, id: alertId, urgent }, destination, first.receivedAt) };
  const findFresh = async (): Promise<DeliveryRecord | undefined> => {
    const entry =
      gateway.destinations.get(destination)?.isChannel === false && (await gateway.store.alerts.read(alertId));
    return entry && !hasChain(entry)
      ? deliveriesOf(entry).find((each) => each.destination === destination && !isStored(each))
      : undefined;
  };
  return { findFresh };
}

/** Until such an alert is routed, it may not have been linked, and then none of its deliveries may go out. */
export function hasChain({ record, followers }: Entry): boolean {
  return record.references.length + followers.length > 0;
}

/** If each worker of a statewide alert read all of its deliveries, the work would grow with their square. */
const MOST_DELIVERIES_TO_READ = 16;

/** The alert, with only as much of its entry as this worker needs. */
export async function readAlertFor({ store }: Gateway, { alertId, first }: WakeUp): Promise<Entry> {
  // The worker of an alert's only delivery marks the alert with the same request that reads it.
  const marked = first?.deliveries === 1 ? await store.alerts.markRoutedUnread(alertId) : undefined;
  if (marked) return { record: marked, deliveries: [], followers: [] };
  if (first && first.deliveries <= MOST_DELIVERIES_TO_READ) return readStored(store, alertId);

  const [record] = await store.alerts.readRecords([alertId]);
  if (!record) return readStored(store, alertId);
  const mayBeUnlinked = !record.routed && (!first || record.polledCopy !== undefined);
  const followers = mayBeUnlinked || policyOf(record).isCancel ? await store.alerts.followersOf(alertId) : [];
  return { record, deliveries: [], followers };
}

export async function finishRouting({ store }: Gateway, entry: Entry, own: DeliveryRecord): Promise<void> {
  const { record, deliveries } = entry;
  const hasSeenAll = deliveries.length === record.matched.length;
  if (record.routed || record.polledCopy || hasChain(entry) || !hasSeenAll) return;
  // Several workers may have seen every item. The one whose lease ends last makes the write.
  const endOf = ({ lease, destination }: DeliveryRecord): string => `${lease?.until ?? 0} ${destination}`;
  if (deliveries.every((each) => endOf(each) <= endOf(own))) await store.alerts.markRouted(record);
}
