// The state machine. `transition` is pure, and is the only code that changes a delivery. events.ts has its table.
import { shorten } from '../../cap/finding.ts';
import type { DeliveryFacts, DeliveryRecord, DeliveryStatus, Done, Undelivered } from '../../store/delivery-record.ts';
import { dueNow, isInDoubt, isInFlight, isOpen } from './delivery.ts';
import { TRANSITIONS, type DeliveryEvent } from './events.ts';
import { bounded, withHistory } from './history.ts';
import { afterFailure, afterWait, whileParked } from './retry.ts';

/** The fields that belong to one state, so that none is carried into the next. */
const STATUS_FIELDS = 'reason nextAttemptAt notBefore sweepAt backlog parkedUntil awaitsLateArrival hold heldUntil';
const NO_STATUS = Object.fromEntries(STATUS_FIELDS.split(' ').map((name) => [name, undefined]));

/** Throws if the table does not allow the event in the delivery's state. */
export function transition(before: DeliveryRecord, event: DeliveryEvent): DeliveryRecord {
  const { from, to = [before.state] } = TRANSITIONS[event.type];
  const delivery = { ...before, ...event.prepared, ...factsAfter(before, event) };
  const status = statusAfter(delivery, event);
  if (!from.includes(before.state) || !to.includes((status ?? before).state))
    throw new Error(`the event ${event.type} is not allowed for a ${before.state} delivery`);
  if (!status) return withHistory(delivery, event);

  // A new status gives the lease back. If that lease had run out, its worker may have sent the message.
  const hasDoubt = event.isByLeaseHolder ? delivery.mayHaveArrived : isInDoubt(delivery, event.at);
  const moved = {
    ...delivery,
    ...NO_STATUS,
    ...status,
    ...(status.reason && { reason: bounded(status.reason) }),
    mayHaveArrived: hasDoubt || status.state === 'unconfirmed',
    earlyFlag: status.state === 'pending' || status.state === 'held' ? delivery.earlyFlag : undefined,
    lease: undefined,
    waiters: undefined,
    updatedAt: event.at,
  };
  return withHistory(moved, event);
}

/** The state that an event leads to, with that state's fields. Nothing if the event is only bookkeeping. */
function statusAfter(delivery: DeliveryRecord, event: DeliveryEvent): DeliveryStatus | undefined {
  const { state, reason, rank } = delivery;
  const { at } = event;
  switch (event.type) {
    case 'queue':
      return dueNow(event.reason, at, rank);
    case 'wait':
      return afterWait(delivery, at, event);
    case 'park':
      return whileParked(delivery, at, event);
    case 'hold':
      return { state: 'held', needsPerson: true, hold: event.hold, reason: event.reason, heldUntil: event.deadline };
    case 'end':
      return withEarlyFlag(event.status, delivery);
    case 'attempt':
    case 'confirm':
      if (event.result.state === 'pending') return afterFailure(delivery, at, event.result);
      return withEarlyFlag(event.result, delivery);
    // Release and retry only queue a delivery. A worker runs the stages afresh, so neither can send what must not be sent.
    case 'release':
      return dueNow({ code: 'released', by: event.by }, at, rank);
    case 'retry':
      return dueNow({ code: 'retried', by: event.by }, at, rank);
    case 'discard': {
      const was = reason && !isOpen(delivery) ? { state, reason } : undefined;
      return { state: 'skipped', reason: { code: 'discarded', by: event.by, was }, needsPerson: false };
    }
    case 'seen':
      return { state: 'delivered', reason, needsPerson: false };
    case 'flag':
      return isOpen(delivery) ? undefined : { state: delivery.state, reason: event.reason, needsPerson: true };
    default:
      return undefined;
  }
}

/** A problem that was raised while the delivery was open shows when it ends, unless it needs a person anyway. */
function withEarlyFlag(status: Done | Undelivered, { earlyFlag }: DeliveryRecord): DeliveryStatus {
  const hasOwnProblem = status.state !== 'delivered' && status.needsPerson;
  return earlyFlag && !hasOwnProblem ? { state: status.state, reason: earlyFlag, needsPerson: true } : status;
}

/** What an event counts or records, whatever the state. */
function factsAfter(delivery: DeliveryRecord, event: DeliveryEvent): Partial<DeliveryFacts & { sweepAt: number }> {
  const { state, lease, released } = delivery;
  const { at } = event;
  switch (event.type) {
    case 'queue':
      return { released: event.forgetsReleases ? [] : released };
    case 'wait':
      return { waits: delivery.waits + 1 };
    case 'attempt':
    case 'confirm': {
      const { result, prepared, details = {} } = event;
      const said = Object.entries(details).map(([name, text]): [string, string] => [name, shorten(text, 4000)]);
      return {
        attempts: delivery.attempts + (event.type === 'attempt' ? 1 : 0),
        ...(said.length > 0 && {
          details: { ...(prepared?.details ?? delivery.details), ...Object.fromEntries(said) },
        }),
        ...(result.state === 'pending' && result.mayHaveArrived && { mayHaveArrived: true }),
        ...(result.state === 'delivered' && { disseminated: result.disseminated }),
      };
    }
    case 'release':
    case 'retry':
    case 'discard':
    case 'seen': {
      const action = event.type === 'seen' ? 'discard' : event.type;
      return {
        actions: appended(delivery.actions, { action, by: event.by, at, was: state }),
        released: action === 'release' && state === 'held' ? [...released, delivery.hold] : released,
        resends: delivery.resends + (action === 'retry' && state === 'delivered' ? 1 : 0),
      };
    }
    case 'flag':
      return {
        flags: appended(delivery.flags, event.key),
        earlyFlag: isOpen(delivery) ? bounded(event.reason) : undefined,
      };
    case 'start':
      return {
        sends: delivery.sends + 1,
        sentAt: at,
        lease: lease && { ...lease, until: event.leaseUntil ?? lease.until },
      };
    case 'absent':
      return { mayHaveArrived: false, lease: event.isByLeaseHolder || isInFlight(delivery, at) ? lease : undefined };
    case 'watch': {
      const others = delivery.waiters?.filter(({ alertId }) => alertId !== event.alertId);
      return { waiters: appended(others, { alertId: event.alertId, urgent: event.urgent }) };
    }
    case 'restart': {
      // The lease is cut short rather than removed, since it is the record that the message may have been sent.
      const sweepAt = Math.max(state === 'pending' ? delivery.nextAttemptAt : 0, at);
      return { lease: lease && { ...lease, until: Math.min(lease.until, at) }, sweepAt };
    }
    default:
      return {};
  }
}

const MOST_KEPT = 50;

function appended<Item>(items: readonly Item[] | undefined, item: Item): Item[] {
  return [...(items ?? []), item].slice(-MOST_KEPT);
}
