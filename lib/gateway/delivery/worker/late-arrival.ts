// A warning whose post timed out may still arrive, after its successor. IPAWS and HazCollect refuse a reference to a
// message that they do not have yet, so there the late warning would stay in force.
import { MINUTE } from '../../../cap/time.ts';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { Entry } from '../../../store/records.ts';
import { policyOf, supersedes } from '../../message-types.ts';
import type { Subject } from '../stages/context.ts';
import { deliveryTo, isInDoubt, isConfirmed } from '../delivery.ts';

/** Not finding a post proves nothing until this long after it left. */
const TIME_TO_ARRIVE = 1.5 * MINUTE;

export function mayYetArrive({ sentAt = -Infinity }: DeliveryRecord, now: number): boolean {
  return now < sentAt + TIME_TO_ARRIVE;
}

/** The ids of the warnings that a message ends, and that may still be on their way to a destination. */
export function lateWarnings(
  { record }: Subject,
  ancestors: readonly Entry[],
  destination: string,
  now: number,
): string[] {
  if (!supersedes(record)) return [];
  return ancestors
    .filter((entry) => !policyOf(entry.record).isCancel && entry.record.expiresAt > now)
    .flatMap((entry) => deliveryTo(destination, entry) ?? [])
    .filter((each) => !isConfirmed(each) && isInDoubt(each, now) && mayYetArrive(each, now))
    .map(({ alertId }) => alertId);
}
