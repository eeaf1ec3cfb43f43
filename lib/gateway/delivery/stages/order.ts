// The stages that keep a chain in order at a destination.
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { Entry } from '../../../store/records.ts';
import { policyOf, supersedes } from '../../message-types.ts';
import { whyWithdrawn } from '../ancestors.ts';
import { whyBarred } from './audience.ts';
import { skip, type Context, type StageResult } from './context.ts';
import { deliveryTo, isInDoubt, isInFlight, isOpen, isConfirmed } from '../delivery.ts';

/** A warning gives way to any successor. A Cancel gives way only to one that this destination has, or may have. */
export function superseded({ destination, record, descendants, now }: Context): StageResult {
  const withdrawn = whyWithdrawn(record);
  if (withdrawn) return skip(withdrawn);

  const successors = descendants.filter((entry) => supersedes(entry.record));
  const sent = find(successors, destination.name, isConfirmed);
  if (sent) return skip({ code: 'successor-sent', alertId: sent.alertId });
  // A worker that stopped leaves a doubt, but it cannot have sent a message that is barred.
  const inDoubt = find(
    successors,
    destination.name,
    (each, entry) => isInDoubt(each, now) && !whyBarred(destination, entry.record),
  );
  // That successor may never arrive, and then nothing ends the warning, so this needs a person.
  return inDoubt && skip({ code: 'successor-unconfirmed', alertId: inDoubt.alertId }, true);
}

/**
 * Every message waits for an ancestor that is being sent, and for the pending ones that its type's `waitsFor` names.
 * A Cancel also waits for a successor of its own that is being sent, to see whether it must give way.
 */
export function order({ destination, record, ancestors, descendants, now }: Context): StageResult {
  // Where references run in a circle there is no order to keep, and each message would wait for the next for ever.
  if (ancestors.some((entry) => entry.record.references.some(({ id }) => id === record.id))) return undefined;
  const { waitsFor } = policyOf(record);
  const goesBefore = (delivery: DeliveryRecord, { record: ancestor }: Entry): boolean => {
    if (isInFlight(delivery, now)) return true;
    const { isCancel, isWarning } = policyOf(ancestor);
    // A Cancel that is only waiting for a late ancestor must not delay a new warning.
    if (isCancel) return waitsFor.includes('cancel') && delivery.state === 'pending' && !delivery.awaitsLateArrival;
    return waitsFor.includes('warning') && isWarning === true && !ancestor.ended && isOpen(delivery);
  };
  const ancestor = find(ancestors, destination.name, goesBefore);
  const other = ancestor ?? find(descendants, destination.name, (each) => isInFlight(each, now));
  return (
    other && {
      action: 'wait',
      reason: { code: 'waiting-for-chain', alertId: other.alertId },
      on: ancestor,
      goesFirst: !ancestor,
    }
  );
}

function find(
  entries: readonly Entry[],
  destination: string,
  test: (delivery: DeliveryRecord, entry: Entry) => boolean,
): DeliveryRecord | undefined {
  for (const entry of entries) {
    const delivery = deliveryTo(destination, entry);
    if (delivery && test(delivery, entry)) return delivery;
  }
  return undefined;
}
