// A delivery as a table item, and back. The item keeps every field that storage format 1 began with, under the same
// name, so the release before this one can work on the same table during a deployment.
import type { DeliveryFacts, DeliveryRecord, DeliveryState, DeliveryStatus, Hold, Pending } from './delivery-record.ts';
import { LISTS, recordOf, ttlOf, type DeliveryRow } from './items.ts';
import { arrivalOf, deliveryKey, shardOf } from './keys.ts';
import type { Reason } from './reasons.ts';
import type { Item } from './table.ts';
import { wordedReason } from './worded-reasons.ts';

type Optional = 'sends' | 'history' | 'historyOmitted';

interface Stored extends Omit<DeliveryFacts, 'lease' | Optional>, Partial<Pick<DeliveryFacts, Optional>> {
  state: DeliveryState;
  needsPerson: boolean;
  /** A sentence. Only the earlier release writes this. */
  reason?: string;
  why?: Reason;
  /** `updatedAt`, as of the last write by this release. The earlier one carries over the fields that it does not know. */
  codedAt?: number;
  /** For a held delivery, its deadline. */
  nextAttemptAt?: number;
  notBefore?: number;
  parkedUntil?: number;
  backlog?: Pending['backlog'];
  awaitsLanding?: boolean;
  hold?: Hold;
  leaseId?: string;
  leasedUntil?: number;
  /** Set by taking a lease: the end of an earlier lease that was never given back, or 0. */
  abandonedAt?: number;
}

/** The ranks in the backlog of a destination that has no priorities of its own. */
export const RANKS = { urgent: 1, routine: 2 };

export function deliveryItem(delivery: DeliveryRecord): Item {
  const { alertId, destination, receivedAt, state, urgent, attempts } = delivery;
  const flat: DeliveryFacts & { reason?: Reason | undefined; heldUntil?: number } & Partial<
      Omit<Pending, keyof DeliveryStatus>
    > = delivery;
  const { reason, lease, heldUntil, sweepAt = heldUntil, awaitsLateArrival, ...rest } = flat;
  const { backlog, notBefore, parkedUntil, rank = urgent ? RANKS.urgent : RANKS.routine } = flat;
  const arrival = arrivalOf(receivedAt, alertId);
  const row: DeliveryRow = {
    alertId,
    destination,
    receivedAt,
    urgent,
    ...(backlog && { backlog, notBefore, parkedUntil, attempts }),
  };
  return {
    ...rest,
    nextAttemptAt: flat.nextAttemptAt ?? heldUntil,
    why: reason,
    codedAt: delivery.updatedAt,
    awaitsLanding: awaitsLateArrival,
    leaseId: lease?.id,
    leasedUntil: lease?.until,
    ...deliveryKey(alertId, destination),
    ...ttlOf(delivery.keepUntil),
    row: { ...row, arrival },
    arrivalList: shardOf(LISTS.deliveries(state), alertId),
    arrival,
    ...(backlog && { attentionList: LISTS.backlog(destination, rank) }),
    ...(delivery.needsPerson && { attentionList: shardOf(LISTS.attention, alertId) }),
    ...(sweepAt !== undefined && { timedList: shardOf(LISTS.due, alertId), timedAt: lease?.until ?? sweepAt }),
  };
}

const NOT_FACTS =
  'reason why codedAt nextAttemptAt notBefore parkedUntil backlog inLine awaitsLanding hold leaseId leasedUntil abandonedAt';

export function deliveryOf(item: Item): DeliveryRecord {
  const stored = item.codedAt === item.updatedAt ? (item as unknown as Stored) : upgraded(item);
  const { leaseId = '', leasedUntil, abandonedAt, mayHaveArrived } = stored;
  return {
    ...(recordOf({ ...item, ...stored }, NOT_FACTS.split(' ')) as DeliveryFacts),
    lease: leasedUntil === undefined ? undefined : { id: leaseId, until: leasedUntil },
    mayHaveArrived: mayHaveArrived || Boolean(abandonedAt),
    ...statusOf(stored, item.timedAt as number),
  };
}

function statusOf(stored: Stored, sweepAt: number): DeliveryStatus {
  const { state, needsPerson, why, nextAttemptAt = 0, notBefore = nextAttemptAt, backlog, hold = 'approval' } = stored;
  const reason = why ?? { code: 'other', wording: state };
  switch (state) {
    case 'pending':
      return {
        state,
        reason,
        needsPerson: false,
        nextAttemptAt,
        notBefore,
        sweepAt,
        backlog,
        parkedUntil: stored.parkedUntil,
        awaitsLateArrival: stored.awaitsLanding,
      };
    case 'held':
      return { state, reason, needsPerson: true, hold, heldUntil: nextAttemptAt };
    case 'delivered':
      return { state, reason: why, needsPerson };
    case 'failed':
    case 'unconfirmed':
      return { state, reason, needsPerson: true };
    default:
      return { state, reason, needsPerson };
  }
}

/** An item that the earlier release wrote last. Its history has only the state that it was left in. */
function upgraded(item: Item): Stored {
  const stored = item as unknown as Stored;
  const { reason, state, updatedAt, attempts, actions, history, payload, sends = 0 } = stored;
  const why = reason === undefined ? undefined : wordedReason(reason, stored);
  const event = state === 'pending' ? 'queue' : state === 'held' ? 'hold' : 'end';
  return {
    ...stored,
    why,
    notBefore: undefined,
    parkedUntil: undefined,
    backlog: item.inLine && stored.rank !== undefined ? 'waiting' : undefined,
    // That release counted sends only at some destinations.
    sends: sends || (payload ? attempts : 0),
    history: [...(history ?? []), { at: updatedAt, event, state, reason: why }],
    historyOmitted: stored.historyOmitted ?? attempts + actions.length,
  };
}
