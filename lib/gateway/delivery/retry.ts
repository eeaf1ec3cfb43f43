// When a pending delivery is next looked at, and who wakes it. Pure.
import { MINUTE, SECOND } from '../../cap/time.ts';
import type { DeliveryRecord, Pending } from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';
import { WAKE_UP_GRACE } from './delivery.ts';
import type { Failure, Waiting } from './events.ts';

/** A warning may have minutes to live, and the destination may recover sooner than it says. */
const LONGEST_RETRY_AFTER_SECONDS = 120;
const LONGEST_BACK_OFF_SECONDS = 60;
const LONGEST_WAIT_SECONDS = 4;
/** Lambda cuts a chain of messages that it feeds itself at about 16, so later turns are left to the sweeper. */
const MOST_DELAYED_WAKE_UPS = 8;
/** If a Cancel and its successor wait for each other, a sweep wakes both. So the Cancel uses a timer on three turns in four. */
const TURNS_TO_A_SWEEP = 4;

const withJitter = (seconds: number, jitter: number): number => Math.ceil(seconds * (1 - jitter / 2));

/** 1, 2, 4 and so on up to 60 seconds, each less up to half, so that a destination that recovers is not stormed. */
export function backOffSeconds(attempts: number, jitter: number): number {
  return withJitter(Math.min(2 ** (attempts - 1), LONGEST_BACK_OFF_SECONDS), jitter);
}

export function afterFailure(delivery: DeliveryRecord, now: number, failure: Failure): Pending {
  const { reason, backlog, awaitsLateArrival, retryAfterSeconds = 0, jitter, deadline } = failure;
  const asked = Math.min(retryAfterSeconds, LONGEST_RETRY_AFTER_SECONDS);
  const seconds = Math.max(backOffSeconds(delivery.attempts, jitter), asked);
  const pending = dueAt(Math.min(now + seconds * SECOND, deadline), now + asked * SECOND, mayWakeItself(delivery));
  return { ...pending, reason, backlog, awaitsLateArrival };
}

/** The jitter keeps two deliveries that wait for each other from meeting again and again. */
export function afterWait(delivery: DeliveryRecord, now: number, waiting: Waiting & { jitter: number }): Pending {
  const { attempts, waits } = delivery;
  const { reason, backlog, goesFirst = false, jitter } = waiting;
  const isOurFault = reason.code === 'gateway-fault';
  const seconds = isOurFault
    ? backOffSeconds(waits, jitter)
    : withJitter(Math.min(waits, LONGEST_WAIT_SECONDS), jitter);
  const byMessage = mayWakeItself(delivery) || (goesFirst && (attempts + waits) % TURNS_TO_A_SWEEP !== 0);
  return { ...dueAt(now + seconds * SECOND, now, byMessage), reason, backlog };
}

export function whileParked(
  delivery: DeliveryRecord,
  now: number,
  parking: { reason: Reason; deadline: number },
): Pending {
  const { reason, deadline } = parking;
  const backlog = (delivery.state === 'pending' && delivery.backlog) || 'waiting';
  return { ...dueAt(nextLookAtParked(now, deadline), now, false), reason, backlog, parkedUntil: deadline };
}

/** The end of the outage wakes a parked delivery. In case that wake-up is lost, the sweeper looks once a minute too. */
export function nextLookAtParked(now: number, deadline: number): number {
  return Math.min(now + MINUTE, deadline);
}

export function mayWakeItself({ attempts, waits }: DeliveryRecord): boolean {
  return attempts + waits <= MOST_DELAYED_WAKE_UPS;
}

function dueAt(nextAttemptAt: number, notBefore: number, byMessage: boolean): Omit<Pending, 'reason'> {
  const sweepAt = nextAttemptAt + (byMessage ? WAKE_UP_GRACE : 0);
  return { state: 'pending', needsPerson: false, nextAttemptAt, notBefore, sweepAt };
}

/** The delay of the queue message that is to wake a delivery. Nothing if it is left to the sweeper. */
export function wakeUpDelay({ nextAttemptAt, sweepAt }: Pending, now: number): number | undefined {
  return sweepAt > nextAttemptAt ? Math.max(Math.ceil((nextAttemptAt - now) / SECOND), 0) : undefined;
}
