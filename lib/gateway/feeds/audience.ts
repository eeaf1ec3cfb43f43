// Whom a stored message may be shown to in a feed, whatever its age.
import type { Alert } from '../../cap/model.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { ReasonCode } from '../../store/reasons.ts';
import type { Entry } from '../../store/records.ts';
import { deliveriesOf, isOpen, wasDiscarded } from '../delivery/delivery.ts';
import type { Gateway } from '../gateway.ts';
import { policyOf } from '../message-types.ts';

/** `clients` have a key with the role read, and could read any alert anyway. */
export type Audience = { kind: 'clients' } | { kind: 'public'; isBlocked: (alert: Alert) => boolean };

const OVERTAKEN: readonly ReasonCode[] = ['superseded', 'cancelled', 'successor-sent', 'successor-unconfirmed'];

export function isForFeeds({ record }: Entry): boolean {
  const { status, scope } = record.summary;
  const { isWarning, isCancel } = policyOf(record);
  return status === 'Actual' && scope === 'Public' && (isWarning ?? isCancel ?? false);
}

/** Held for approval, about to be, or ended without having had it. */
export function lacksApproval({ destinations }: Gateway, entry: Entry): boolean {
  const isUnapproved = (delivery: DeliveryRecord): boolean => {
    const { destination, released, state, payload, reason } = delivery;
    if (destinations.get(destination)?.mode !== 'approve' || released.includes('approval')) return false;
    if (state === 'delivered') return false;
    const wasOvertaken = entry.record.ended !== undefined && OVERTAKEN.includes(reason.code);
    // What the channel would not carry was never put before an operator, and has no payload.
    return isOpen(delivery) || state === 'failed' || wasOvertaken || payload !== undefined;
  };
  return deliveriesOf(entry).some(isUnapproved);
}

export function isHeldOrDiscarded({ deliveries }: Entry): boolean {
  // Discarding what had failed already only tidies it away, and must not hide a warning.
  const wasStopped = (delivery: DeliveryRecord): boolean =>
    wasDiscarded(delivery) && ['held', 'pending'].includes(delivery.actions.at(-1)?.was ?? '');
  return deliveries.some((delivery) => delivery.state === 'held' || wasStopped(delivery));
}
