// The state machine. `transition` is pure, and is the only code that changes a delivery. events.ts has its table.
import { shorten } from '../../cap/finding.ts';
import type { DeliveryRecord, DeliveryStatus, OperatorAction } from '../../store/delivery-record.ts';
import { dueNow, isInDoubt, isInFlight, isOpen } from './delivery.ts';
import { TRANSITIONS, type Delivered, type DeliveryEvent } from './events.ts';
import { bounded, withHistory } from './history.ts';
import { afterFailure, afterWait, whileParked } from './retry.ts';

const MOST_KEPT = 50;
const MOST_WAITERS = 20;

/** Throws if the table does not allow the event in the delivery's state. */
export function transition(delivery: DeliveryRecord, event: DeliveryEvent): DeliveryRecord {
  const { from, to = [delivery.state] } = TRANSITIONS[event.type];
  const next = from.includes(delivery.state) ? apply({ ...delivery, ...event.prepared }, event) : undefined;
  if (!next || !to.includes(next.state))
    throw new Error(`the event ${event.type} is not allowed for a ${delivery.state} delivery`);
  return withHistory(next, event);
}

function apply(delivery: DeliveryRecord, event: DeliveryEvent): DeliveryRecord {
  const { at } = event;
  const { lease, rank } = delivery;
  switch (event.type) {
    case 'queue':
      return move(
        { ...delivery, released: event.forgetsReleases ? [] : delivery.released },
        event,
        dueNow(event.reason, at, rank),
      );
    case 'wait': {
      const waited = { ...delivery, waits: delivery.waits + 1 };
      return move(waited, event, {
        ...PENDING,
        reason: event.reason,
        backlog: event.backlog,
        ...afterWait(waited, at, event),
      });
    }
    case 'park': {
      const backlog = (delivery.state === 'pending' && delivery.backlog) || 'waiting';
      return move(delivery, event, { ...PENDING, reason: event.reason, backlog, ...whileParked(at, event.deadline) });
    }
    case 'hold':
      return move(delivery, event, {
        state: 'held',
        needsPerson: true,
        hold: event.hold,
        reason: event.reason,
        heldUntil: event.deadline,
      });
    case 'end':
      return move(delivery, event, event.status);
    case 'attempt':
      return afterAttempt(withDetails({ ...delivery, attempts: delivery.attempts + 1 }, event.details), event);
    case 'confirm':
      return delivered(withDetails(delivery, event.details), event, event.result);

    // Release and retry only queue a delivery. A worker runs the stages afresh, so neither can send what must not be sent.
    case 'release': {
      const released = delivery.state === 'held' ? [...delivery.released, delivery.hold] : delivery.released;
      return move(
        { ...withAction(delivery, 'release', event), released },
        event,
        dueNow({ code: 'released', by: event.by }, at, rank),
      );
    }
    case 'retry': {
      const resends = delivery.resends + (delivery.state === 'delivered' ? 1 : 0);
      return move(
        { ...withAction(delivery, 'retry', event), resends },
        event,
        dueNow({ code: 'retried', by: event.by }, at, rank),
      );
    }
    case 'discard': {
      const was = isOpen(delivery) || !delivery.reason ? undefined : { state: delivery.state, reason: delivery.reason };
      const reason = { code: 'discarded', by: event.by, was } as const;
      return move(withAction(delivery, 'discard', event), event, { state: 'skipped', reason, needsPerson: false });
    }
    case 'seen':
      return move(withAction(delivery, 'discard', event), event, {
        state: 'delivered',
        reason: delivery.reason,
        needsPerson: false,
      });

    case 'flag': {
      const flagged = { ...delivery, flags: [...(delivery.flags ?? []), event.key].slice(-MOST_KEPT) };
      if (delivery.state !== 'delivered') return { ...flagged, earlyFlag: bounded(event.reason) };
      return move(flagged, event, { state: 'delivered', reason: event.reason, needsPerson: true });
    }
    case 'start':
      return {
        ...delivery,
        sends: delivery.sends + 1,
        sentAt: at,
        lease: lease && { ...lease, until: event.leaseUntil ?? lease.until },
      };
    case 'absent':
      return {
        ...delivery,
        mayHaveArrived: false,
        lease: event.isByLeaseHolder || isInFlight(delivery, at) ? lease : undefined,
      };
    case 'watch':
      return {
        ...delivery,
        waiters: [...(delivery.waiters ?? []), { alertId: event.alertId, urgent: event.urgent }].slice(-MOST_WAITERS),
      };
    case 'restart': {
      // The lease is cut short rather than removed, since it is the record that the message may have been sent.
      const cutShort = { ...delivery, lease: lease && { ...lease, until: Math.min(lease.until, at) } };
      return cutShort.state === 'pending' ? { ...cutShort, sweepAt: Math.max(cutShort.nextAttemptAt, at) } : cutShort;
    }
  }
}

const PENDING = { state: 'pending', needsPerson: false } as const;

/** The fields that belong to one state, so that none is carried into the next. */
const NO_STATUS = Object.fromEntries(
  [
    'reason',
    'nextAttemptAt',
    'notBefore',
    'sweepAt',
    'backlog',
    'parkedUntil',
    'awaitsLateArrival',
    'hold',
    'heldUntil',
  ].map((name) => [name, undefined]),
);

/** Every change of status gives the lease back. */
function move(
  delivery: DeliveryRecord,
  { at, isByLeaseHolder }: DeliveryEvent,
  status: DeliveryStatus,
): DeliveryRecord {
  const hasDoubt = isByLeaseHolder ? delivery.mayHaveArrived : isInDoubt(delivery, at);
  return {
    ...delivery,
    ...NO_STATUS,
    ...status,
    ...(status.reason && { reason: bounded(status.reason) }),
    mayHaveArrived: hasDoubt || status.state === 'unconfirmed',
    lease: undefined,
    waiters: undefined,
    updatedAt: at,
  };
}

function afterAttempt(delivery: DeliveryRecord, event: DeliveryEvent & { type: 'attempt' }): DeliveryRecord {
  const { result, at } = event;
  if (result.state === 'delivered') return delivered(delivery, event, result);
  if (result.state !== 'pending') return move(delivery, event, result);
  const { reason, backlog, awaitsLateArrival } = result;
  const tried = { ...delivery, mayHaveArrived: delivery.mayHaveArrived || result.mayHaveArrived };
  return move(tried, event, { ...PENDING, reason, backlog, awaitsLateArrival, ...afterFailure(tried, at, result) });
}

function delivered(
  delivery: DeliveryRecord,
  event: DeliveryEvent,
  { disseminated, ...status }: Delivered,
): DeliveryRecord {
  const reason = delivery.earlyFlag;
  return move(
    { ...delivery, disseminated, earlyFlag: undefined },
    event,
    reason ? { ...status, reason, needsPerson: true } : status,
  );
}

function withDetails(delivery: DeliveryRecord, details: Record<string, string> | undefined): DeliveryRecord {
  if (!details) return delivery;
  const added = Object.entries(details).map(([name, text]): [string, string] => [name, shorten(text, 4000)]);
  return { ...delivery, details: { ...delivery.details, ...Object.fromEntries(added) } };
}

function withAction(
  delivery: DeliveryRecord,
  action: OperatorAction,
  { by, at }: { by: string; at: number },
): DeliveryRecord {
  return { ...delivery, actions: [...delivery.actions, { action, by, at, was: delivery.state }].slice(-MOST_KEPT) };
}
