// Judging a delivery with the help of a destination that can be asked things.
import pMap from 'p-map';
import type { DeliveryRecord, Entry } from '../store/records.ts';
import { delivered, isInDoubt, isInFlight, withoutDoubt } from './delivery.ts';
import type { Destination, Sent } from './destination.ts';
import { CONCURRENCY, type Gateway } from './gateway.ts';
import { judge, type Situation, type Verdict } from './judge.ts';
import { deliveryTo, messageFor } from './message.ts';
import { saveDelivery } from './progress.ts';
import { withinLimit } from './time-limit.ts';
import { isProvisional } from './verdict.ts';

export interface Consultation {
  situation: Situation;
  verdict: Verdict;
  /** There if asking has settled the turn, so that nothing may be sent in it. */
  answer?: Sent | undefined;
  /** The answer is that the destination cannot be had at all, for this delivery or any other. */
  isOutage?: boolean;
}

/** A destination that can be asked also refuses a repeat, so a question that keeps failing need not stop a warning. */
const MOST_ATTEMPTS_TO_ASK = 3;

export async function consult(gateway: Gateway, known: Situation): Promise<Consultation> {
  const { situation, answer } = await settleDoubts(gateway, known);
  const { destination, record, document, delivery, now } = situation;
  const verdict = judge(situation);
  const survey = destination.survey?.bind(destination);
  if (answer || !survey || !isProvisional(destination, verdict)) return { situation, verdict, answer };

  const message = messageFor(record, document, verdict.earlier, now);
  const surveyed = await withinLimit(gateway, destination, delivery, 'ask about', (attempt) =>
    survey(message, attempt),
  );
  if (surveyed.outcome !== 'surveyed')
    return { situation, verdict, answer: surveyed, isOutage: surveyed.outcome === 'retry' };
  const informed = { ...situation, facts: surveyed.facts, now: gateway.now() };
  return { situation: informed, verdict: judge(informed) };
}

/** Asks after every attempt that got no answer: this delivery's, and its ancestors', on which its form depends. */
async function settleDoubts(gateway: Gateway, known: Situation): Promise<Omit<Consultation, 'verdict'>> {
  const { destination } = known;
  if (!destination.confirm) return { situation: known };
  const [own, settled] = await Promise.all([
    ask(gateway, destination, known.delivery),
    pMap(known.ancestors, (entry) => settleAncestor(gateway, destination, entry), CONCURRENCY),
  ]);
  const now = gateway.now();
  const delivery = own?.outcome === 'absent' ? withoutDoubt(known.delivery, now) : known.delivery;
  const failure = own?.outcome === 'retry' ? own : settled.find((each) => each.failure)?.failure;
  const mayWait = delivery.attempts < MOST_ATTEMPTS_TO_ASK && known.record.summary.msgType !== 'Cancel';
  const isSettled = own && own.outcome !== 'absent' && own.outcome !== 'retry';
  return {
    situation: { ...known, delivery, ancestors: settled.map(({ entry }) => entry), now },
    answer: isSettled ? own : mayWait ? failure : undefined,
  };
}

async function settleAncestor(
  gateway: Gateway,
  destination: Destination,
  entry: Entry,
): Promise<{ entry: Entry; failure?: Sent }> {
  const delivery = deliveryTo(destination.name, entry);
  if (!delivery || delivery.state === 'delivered' || isInFlight(delivery, gateway.now())) return { entry };
  const answer = await ask(gateway, destination, delivery);
  if (!answer) return { entry };
  if (answer.outcome === 'retry') return { entry, failure: answer };

  const now = gateway.now();
  const settled =
    answer.outcome === 'delivered' ? delivered(delivery, entry.record, answer, now) : withoutDoubt(delivery, now);
  const saved = await saveDelivery(gateway, settled);
  const deliveries = entry.deliveries.map((each) => (each === delivery ? (saved ?? settled) : each));
  return { entry: { ...entry, deliveries } };
}

/** Nothing if there is no doubt to settle. */
async function ask(
  gateway: Gateway,
  destination: Destination,
  delivery: DeliveryRecord,
): Promise<Sent | { outcome: 'absent' } | undefined> {
  const confirm = destination.confirm?.bind(destination);
  if (!confirm || !isInDoubt(delivery, gateway.now())) return undefined;
  // A payload is written down before it goes, so a worker that left none sent nothing.
  if (!delivery.payload) return { outcome: 'absent' };
  const payload = await gateway.store.contents.loadPayload(delivery.payload);
  return withinLimit(gateway, destination, delivery, 'ask about', (attempt) => confirm(payload, attempt));
}
