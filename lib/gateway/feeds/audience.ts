// Whom a stored message may be shown to in a feed, whatever its age.
import type { Alert } from '../../cap/model.ts';
import type { DeliveryRecord, Entry } from '../../store/records.ts';
import { isOpen, wasDiscarded } from '../delivery/state.ts';
import type { Gateway } from '../gateway.ts';

/** `clients` have a key with the role read, and could read any alert anyway. */
export type Audience = { kind: 'clients' } | { kind: 'public'; isBlocked: (alert: Alert) => boolean };

/** Until an alert is routed it has no deliveries, so nothing would show that it is to be held. */
export function isForFeeds({ record: { summary, routed } }: Entry): boolean {
  const { status, scope, msgType } = summary;
  return routed && status === 'Actual' && scope === 'Public' && msgType !== 'Ack' && msgType !== 'Error';
}

/** Held for approval, about to be, or ended without having had it. */
export function lacksApproval({ destinations }: Gateway, { record, deliveries }: Entry): boolean {
  const isUnapproved = (delivery: DeliveryRecord): boolean => {
    const { destination, released, state, payload, reason = '' } = delivery;
    if (destinations.get(destination)?.mode !== 'approve' || released.includes('approval')) return false;
    if (state === 'delivered') return false;
    const wasOvertaken = record.ended !== undefined && /^(superseded|cancelled) by /.test(reason);
    // What the channel would not carry was never put before an operator, and has no payload.
    return isOpen(delivery) || state === 'failed' || wasOvertaken || payload !== undefined;
  };
  return deliveries.some(isUnapproved);
}

export function isHeldOrDiscarded({ deliveries }: Entry): boolean {
  // Discarding what had failed already only tidies it away, and must not hide a warning.
  const wasStopped = (delivery: DeliveryRecord): boolean =>
    wasDiscarded(delivery) && ['held', 'pending'].includes(delivery.actions.at(-1)?.was ?? '');
  return deliveries.some((delivery) => delivery.state === 'held' || wasStopped(delivery));
}
