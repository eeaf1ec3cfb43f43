// A delivery may have been decided before some of its ancestors had arrived, or for a polled copy of its alert.
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import { sha256 } from '../../store/keys.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';
import { commit } from '../delivery/commit.ts';
import { deliveryTo, isInFlight, wasDiscarded, mayHaveGoneOut } from '../delivery/delivery.ts';
import { earlierAt } from '../delivery/message.ts';
import type { Gateway } from '../gateway.ts';
import { supersedes } from '../message-types.ts';

/** Queues or flags such a delivery. Gives nothing if a worker is in the way, so that it is too early to say. */
export async function revisit(
  gateway: Gateway,
  record: AlertRecord,
  delivery: DeliveryRecord,
  ancestors: readonly Entry[],
): Promise<DeliveryRecord | undefined> {
  const at = gateway.now();
  const wasForPolledCopy = wasDecidedForCopy(record, delivery, at);
  if (!(supersedes(record) || wasForPolledCopy) || wasDiscarded(delivery)) return delivery;
  if (isInFlight(delivery, at)) return undefined;
  if (wasForPolledCopy) {
    // An approval was of the polled copy's words, which may not be the client's.
    const reason = { code: 'posted-by-client', by: record.origin.name } as const;
    return commit(gateway, delivery, [{ type: 'queue', at, reason, forgetsReleases: true }]);
  }
  if (delivery.state === 'pending') return delivery;
  const others = ancestors.flatMap((entry) => deliveryTo(delivery.destination, entry) ?? []);
  if (others.some((other) => isInFlight(other, at))) return undefined;

  const alertIds = earlierAt(delivery.destination, ancestors, at)
    .filter(({ id, replaced, expiresAt }) => !replaced && expiresAt > at && !delivery.replaces.includes(id))
    .map(({ id }) => id);
  if (alertIds.length === 0) return delivery;
  if (delivery.state === 'skipped' || delivery.state === 'held')
    return commit(gateway, delivery, [{ type: 'queue', at, reason: { code: 'chain-grew' } }]);
  const key = sha256(alertIds.join()).slice(0, 16);
  if (delivery.state !== 'delivered' || delivery.flags?.includes(key)) return delivery;
  return commit(gateway, delivery, [{ type: 'flag', at, key, reason: { code: 'late-link', alertIds } }]);
}

function wasDecidedForCopy({ polledCopy }: AlertRecord, delivery: DeliveryRecord, now: number): boolean {
  if (!polledCopy) return false;
  // A poll may write this after the client's post, so its time proves nothing.
  if (delivery.reason?.code === 'polled') return true;
  // The next attempt prepares the client's alert anyway. To queue it again would ignore a Retry-After.
  if (delivery.state === 'pending' && delivery.released.length === 0) return false;
  // If the polled copy was superseded, the destination may have the newer message. Do not send this older one after it.
  return delivery.updatedAt < polledCopy.replacedAt && !polledCopy.ended && !mayHaveGoneOut(delivery, now);
}
