// When a pending delivery is next looked at, and who wakes it. Pure.
import { MINUTE, SECOND } from '../../cap/time.ts';
import type { DeliveryRecord, Pending } from '../../store/delivery-record.ts';
import { WAKE_UP_GRACE } from './delivery.ts';
import type { Failure, Waiting } from './events.ts';

type Schedule = Pick<Pending, 'nextAttemptAt' | 'notBefore' | 'sweepAt'>;

/** A warning may have minutes to live, and the destination may recover sooner than it says. */
const LONGEST_RETRY_AFTER_SECONDS = 120;
const LONGEST_BACK_OFF_SECONDS = 60;
const LONGEST_WAIT_SECONDS = 4;
/** Lambda cuts a chain of messages that it feeds itself at about 16, so later turns are left to the sweeper. */
const MOST_DELAYED_WAKE_UPS = 8;
/** A sweep wakes both of two deliveries that wait for each other. The one that goes first mostly wakes itself instead. */
const TURNS_TO_A_SWEEP = 4;

const withJitter = (seconds: number, jitter: number): number => Math.ceil(seconds * (1 - jitter / 2));

/** 1, 2, 4 and so on up to 60 seconds, each less up to half, so that a destination that recovers is not stormed. */
export function backOffSeconds(attempts: number, jitter: number): number {
  return withJitter(Math.min(2 ** (attempts - 1), LONGEST_BACK_OFF_SECONDS), jitter);
}

export function afterFailure(delivery: DeliveryRecord, now: number, failure: Failure): Schedule {
  const asked = Math.min(failure.retryAfterSeconds ?? 0, LONGEST_RETRY_AFTER_SECONDS);
  const seconds = Math.max(backOffSeconds(delivery.attempts, failure.jitter), asked);
  const nextAttemptAt = Math.min(now + seconds * SECOND, failure.deadline);
  return schedule(nextAttemptAt, now + asked * SECOND, mayWakeItself(delivery));
}

/** The jitter keeps two deliveries that wait for each other from meeting again and again. */
export function afterWait(delivery: DeliveryRecord, now: number, waiting: Waiting & { jitter: number }): Schedule {
  const { attempts, waits } = delivery;
  const { reason, goesFirst = false, jitter } = waiting;
  const seconds =
    reason.code === 'gateway-fault'
      ? backOffSeconds(waits, jitter)
      : withJitter(Math.min(waits, LONGEST_WAIT_SECONDS), jitter);
  const byMessage = mayWakeItself(delivery) || (goesFirst && (attempts + waits) % TURNS_TO_A_SWEEP !== 0);
  return schedule(now + seconds * SECOND, now, byMessage);
}

/** The end of the outage wakes a parked delivery. In case that wake-up is lost, the sweeper looks once a minute too. */
export function whileParked(now: number, deadline: number): Schedule & { parkedUntil: number } {
  return { ...schedule(Math.min(now + MINUTE, deadline), now, false), parkedUntil: deadline };
}

export function mayWakeItself({ attempts, waits }: DeliveryRecord): boolean {
  return attempts + waits <= MOST_DELAYED_WAKE_UPS;
}

function schedule(nextAttemptAt: number, notBefore: number, byMessage: boolean): Schedule {
  return { nextAttemptAt, notBefore, sweepAt: nextAttemptAt + (byMessage ? WAKE_UP_GRACE : 0) };
}

/** The delay of the queue message that is to wake a delivery. Nothing if it is left to the sweeper. */
export function wakeUpDelay({ nextAttemptAt, sweepAt }: Pending, now: number): number | undefined {
  return sweepAt > nextAttemptAt ? Math.max(Math.ceil((nextAttemptAt - now) / SECOND), 0) : undefined;
}
