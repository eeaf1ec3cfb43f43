// Before the stages run, a destination that can be asked is asked about every attempt that got no answer: this
// delivery's own, and its ancestors', on which its payload depends.
import pMap from 'p-map';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { Entry } from '../../../store/records.ts';
import type { Delivered, Destination, Sent } from '../../destination.ts';
import { CONCURRENCY, type Gateway } from '../../gateway.ts';
import { policyOf } from '../../message-types.ts';
import { callDestination } from '../call.ts';
import { commit } from '../commit.ts';
import type { Context, Subject } from '../stages/context.ts';
import { deliveryTo, isInDoubt, isInFlight } from '../delivery.ts';
import type { DeliveryEvent } from '../events.ts';
import { lateWarnings, mayYetArrive } from './late-arrival.ts';
import { earlierAt } from '../message.ts';
import { deliveredResult } from './result.ts';
import { transition } from '../transition.ts';

export interface Answers extends Pick<Context, 'ancestors' | 'failedQuery'> {
  /** The warnings that this message ends and that may yet arrive, whether or not the destination has them now. */
  late: string[];
  /** The destination has this very message. */
  found?: Delivered;
  /** The destination does not have this message, and it is too late for it to arrive. */
  isAbsent?: boolean;
  /** A Cancel has nothing to cancel unless this warning arrives. */
  awaited?: string | undefined;
}

interface Asked {
  /** The ancestor, as the destination's answer leaves it. */
  entry: Entry;
  /** Differs from `entry` only if the destination lacks the ancestor now, and it may still arrive. It is then in doubt. */
  ifItArrives: Entry;
  failedQuery?: Context['failedQuery'];
}

/** A destination that can be asked also refuses a repeat, so a query that keeps failing need not stop a warning. */
const MOST_ATTEMPTS_TO_ASK = 3;

export async function queryDestination(
  gateway: Gateway,
  destination: Destination,
  subject: Subject,
  delivery: DeliveryRecord,
): Promise<Answers> {
  const [own, asked] = await Promise.all([
    ask(gateway, destination, delivery),
    pMap(subject.ancestors, (entry) => askAboutAncestor(gateway, destination, entry), CONCURRENCY),
  ]);
  const now = gateway.now();
  const [ancestors, ifLateOnesArrive] = [asked.map(({ entry }) => entry), asked.map(({ ifItArrives }) => ifItArrives)];
  const { answer, ms = 0 } = own ?? {};
  const isAbsent = answer?.outcome === 'absent' && !mayYetArrive(delivery, now);
  const answers = { ancestors, isAbsent, late: lateWarnings(subject, ifLateOnesArrive, destination.name, now) };
  if (answer?.outcome === 'delivered') return { ...answers, found: answer };
  const failed = answer && answer.outcome !== 'absent' ? { answer, ms, isOutage: false } : undefined;
  if (failed && failed.answer.outcome !== 'retry') return { ...answers, failedQuery: failed };

  if (policyOf(subject.record).isCancel) {
    // A Cancel goes on even if these queries failed, and also names the warnings that may still arrive.
    const hasNothingToCancel = earlierAt(destination.name, ancestors, now).length === 0;
    const awaited = hasNothingToCancel ? asked.find(({ entry, ifItArrives }) => entry !== ifItArrives) : undefined;
    return { ...answers, ancestors: ifLateOnesArrive, awaited: awaited?.entry.record.id };
  }
  if (delivery.attempts >= MOST_ATTEMPTS_TO_ASK) return answers;
  return { ...answers, failedQuery: failed ?? asked.find((each) => each.failedQuery)?.failedQuery };
}

async function askAboutAncestor(gateway: Gateway, destination: Destination, entry: Entry): Promise<Asked> {
  const delivery = deliveryTo(destination.name, entry);
  const isSettled = !delivery || delivery.state === 'delivered' || isInFlight(delivery, gateway.now());
  const asked = isSettled ? undefined : await ask(gateway, destination, delivery);
  if (!delivery || !asked) return { entry, ifItArrives: entry };
  const { answer, ms } = asked;
  if (answer.outcome === 'retry') return { entry, ifItArrives: entry, failedQuery: { answer, ms, isOutage: false } };

  const at = gateway.now();
  const event: DeliveryEvent =
    answer.outcome === 'delivered'
      ? { type: 'confirm', at, result: deliveredResult({ ...entry, destination }, answer, { late: [], replaces: [] }) }
      : { type: 'absent', at };
  const isTooEarly = answer.outcome === 'absent' && mayYetArrive(delivery, at);
  if (!isTooEarly) await commit(gateway, delivery, [event]);
  const answered = { ...entry, deliveries: [transition(delivery, event)] };
  return { entry: answered, ifItArrives: isTooEarly ? entry : answered };
}

/** Gives nothing if there is no doubt to settle, or no way to ask. */
async function ask(
  gateway: Gateway,
  destination: Destination,
  delivery: DeliveryRecord,
): Promise<{ answer: Sent | { outcome: 'absent' }; ms: number } | undefined> {
  const confirm = destination.confirm?.bind(destination);
  if (!confirm || !isInDoubt(delivery, gateway.now())) return undefined;
  // A payload is stored before it is sent, so a worker that stored none sent nothing.
  if (!delivery.payload) return { answer: { outcome: 'absent' }, ms: 0 };
  const payload = await gateway.store.contents.loadPayload(delivery.payload);
  return callDestination(gateway, destination, delivery, 'ask about', (attempt) => confirm(payload, attempt));
}
