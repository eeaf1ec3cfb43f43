// A delivery's states and the moves between them. Pure: callers save what these return.
import { shorten, type Change } from '../../cap/finding.ts';
import { SECOND } from '../../cap/time.ts';
import { MAX_DELAY_SECONDS } from '../../store/queues.ts';
import type { AlertRecord, DeliveryRecord, DeliveryState, Hold } from '../../store/records.ts';
import type { Delivered, Sent } from '../destination.ts';

/** How long a wake-up has to arrive before the sweeper takes it for lost. */
const WAKE_UP_GRACE = 10 * SECOND;
/** Lambda cuts a chain of messages that it feeds itself at about 16, so later tries are left to the sweeper. */
const MOST_DELAYED_WAKE_UPS = 8;
/** Every sweep wakes both of two that wait for each other. So the one that goes first waits for a sweep only this often. */
const TURNS_TO_A_SWEEP = 4;

const DOUBT = '; an earlier attempt got no answer, so it may have arrived all the same';

export type FinalState = Exclude<DeliveryState, 'pending' | 'held'>;

export function newDelivery(record: AlertRecord, destination: string, now: number): DeliveryRecord {
  const blank: DeliveryRecord = {
    alertId: record.id,
    destination,
    revision: '',
    receivedAt: record.receivedAt,
    updatedAt: now,
    keepUntil: record.keepUntil,
    urgent: record.urgent,
    state: 'pending',
    needsPerson: false,
    changes: [],
    attempts: 0,
    waits: 0,
    mayHaveArrived: false,
    replaces: [],
    released: [],
    resends: 0,
    actions: [],
  };
  return dueNow(blank, now);
}

export function isOpen({ state }: DeliveryRecord): boolean {
  return state === 'pending' || state === 'held';
}

export function isInFlight({ leasedUntil }: DeliveryRecord, now: number): boolean {
  return leasedUntil !== undefined && leasedUntil > now;
}

/** A worker that stopped without giving back its lease may have sent the message first. */
export function isInDoubt(delivery: DeliveryRecord, now: number): boolean {
  const leaseRanOut = delivery.leasedUntil !== undefined && !isInFlight(delivery, now);
  return delivery.mayHaveArrived || leaseRanOut || Boolean(delivery.abandonedAt);
}

/** An answer has said that the destination has the message. */
export function isSure({ state, resends }: DeliveryRecord): boolean {
  return state === 'delivered' || resends > 0;
}

/** Whether the destination has the message, or may have. */
export function wentOut(delivery: DeliveryRecord, now: number): boolean {
  return isSure(delivery) || isInDoubt(delivery, now);
}

export function wasDiscarded({ state, actions }: DeliveryRecord): boolean {
  return state === 'skipped' && actions.at(-1)?.action === 'discard';
}

/** For when the destination has said that it does not have the message. */
export function withoutDoubt(delivery: DeliveryRecord, now: number): DeliveryRecord {
  const leasedUntil = isInFlight(delivery, now) ? delivery.leasedUntil : undefined;
  const reason = delivery.reason?.replace(DOUBT, '');
  return { ...delivery, mayHaveArrived: false, abandonedAt: undefined, leasedUntil, reason };
}

function moved(delivery: DeliveryRecord, now: number, to: Partial<DeliveryRecord>): DeliveryRecord {
  return {
    ...delivery,
    mayHaveArrived: isInDoubt(delivery, now),
    leasedUntil: undefined,
    abandonedAt: undefined,
    nextAttemptAt: undefined,
    sweepAt: undefined,
    hold: undefined,
    inLine: undefined,
    awaitsLanding: undefined,
    needsPerson: false,
    updatedAt: now,
    ...to,
    reason: to.reason && shorten(to.reason, 2000),
  };
}

/** Due from time 0, so that a worker whose clock is behind ours takes it all the same. The caller wakes it. */
export function dueNow(delivery: DeliveryRecord, now: number, reason = 'queued'): DeliveryRecord {
  return moved(delivery, now, {
    state: 'pending',
    reason,
    nextAttemptAt: 0,
    sweepAt: now + WAKE_UP_GRACE,
    inLine: true,
  });
}

/** `wakeInSeconds` is there if the caller is to send a delayed wake-up. If not, the sweeper comes at the time. */
export function dueLater(
  delivery: DeliveryRecord,
  now: number,
  nextAttemptAt: number,
  reason: string,
  goesFirst = false,
): { delivery: DeliveryRecord; wakeInSeconds?: number | undefined } {
  const seconds = Math.max(Math.ceil((nextAttemptAt - now) / SECOND), 0);
  const turns = delivery.attempts + delivery.waits;
  const mayWakeItself = turns <= MOST_DELAYED_WAKE_UPS || (goesFirst && turns % TURNS_TO_A_SWEEP !== 0);
  const byMessage = mayWakeItself && seconds <= MAX_DELAY_SECONDS;
  const sweepAt = nextAttemptAt + (byMessage ? WAKE_UP_GRACE : 0);
  return {
    delivery: moved(delivery, now, { state: 'pending', reason, nextAttemptAt, sweepAt }),
    wakeInSeconds: byMessage ? seconds : undefined,
  };
}

/** It comes due at its deadline, to be ended if nobody has acted by then. */
export function held(
  delivery: DeliveryRecord,
  now: number,
  hold: Hold,
  reason: string,
  deadline: number,
): DeliveryRecord {
  return moved(delivery, now, {
    state: 'held',
    hold,
    reason,
    needsPerson: true,
    nextAttemptAt: deadline,
    sweepAt: deadline,
  });
}

export function finished(
  delivery: DeliveryRecord,
  now: number,
  state: FinalState,
  reason: string | undefined,
  needsPerson = false,
): DeliveryRecord {
  const isSettled = state === 'delivered' || state === 'unconfirmed' || !isInDoubt(delivery, now);
  return moved(delivery, now, { state, reason: reason && reason + (isSettled ? '' : DOUBT), needsPerson });
}

export function withDetails(delivery: DeliveryRecord, sent: Sent): DeliveryRecord {
  if (sent.outcome === 'retry' || !sent.details) return delivery;
  const added = Object.entries(sent.details).map(([name, text]): [string, string] => [name, shorten(text, 4000)]);
  return { ...delivery, details: { ...delivery.details, ...Object.fromEntries(added) } };
}

export function delivered(delivery: DeliveryRecord, record: AlertRecord, sent: Delivered, now: number): DeliveryRecord {
  const note = record.matched.find(({ destination }) => destination === delivery.destination)?.note;
  const reason = [sent.reason, note].filter(Boolean).join('; ') || undefined;
  const needsPerson = sent.fellShort === true && record.summary.status === 'Actual';
  return finished({ ...delivery, disseminated: sent.disseminated }, now, 'delivered', reason, needsPerson);
}

/** 1, 2, 4 and so on up to 60 seconds, each less up to half, so that a destination that recovers is not stormed. */
export function backOffSeconds(attempts: number, random: number): number {
  return Math.ceil(Math.min(2 ** (attempts - 1), 60) * (1 - random / 2));
}

const MOST_CHANGE_TEXT = 40_000;

/** Keeps a delivery within the table's size for an item, whatever the alert. */
export function boundedChanges(changes: readonly Change[]): Change[] {
  let room = MOST_CHANGE_TEXT;
  const kept = changes
    .map(({ code, message }) => ({ code, message: shorten(message, MOST_CHANGE_TEXT / 4) }))
    .filter(({ code, message }) => (room -= code.length + message.length + 20) > 0);
  const omitted = changes.length - kept.length;
  return omitted > 0 ? [...kept, { code: 'more', message: `and ${omitted} more changes` }] : kept;
}
