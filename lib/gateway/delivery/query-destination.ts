// Judging a delivery with the help of a destination that can be asked things.
import pMap from 'p-map';
import type { DeliveryRecord, Entry } from '../../store/records.ts';
import { delivered, isInDoubt, isInFlight, withoutDoubt } from './state.ts';
import type { Destination, Sent } from '../destination.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { judge, type Situation, type Verdict } from './stages.ts';
import { awaitLanding, mayYetLand, stillLanding } from './late-arrival.ts';
import { deliveryTo, earlierAt, messageFor } from './message.ts';
import { saveDelivery } from './commit.ts';
import { withinLimit } from './call.ts';
import { isProvisional } from './context.ts';

export interface Consultation {
  situation: Situation;
  verdict: Verdict;
  /** The warnings of its chain that may yet land, whether or not the destination says that it lacks them. */
  landing: string[];
  /** There if asking has settled the turn, so that nothing may be sent in it. */
  answer?: Sent | undefined;
  /** The answer is that the destination cannot be had at all, for this delivery or any other. */
  isOutage?: boolean;
}

/** An ancestor, after the destination has been asked about it. */
interface Asked {
  entry: Entry;
  /** As it was before, if the destination lacks it but it may yet land. The doubt then stays on record. */
  asFound?: Entry;
  /** Why the question got no answer. */
  failure?: Sent;
}

/** A destination that can be asked also refuses a repeat, so a question that keeps failing need not stop a warning. */
const MOST_ATTEMPTS_TO_ASK = 3;

export async function consult(gateway: Gateway, known: Situation): Promise<Consultation> {
  const { situation, answer, landing } = await settleDoubts(gateway, known);
  const { destination, record, document, delivery, now } = situation;
  const verdict = judge(situation);
  const survey = destination.survey?.bind(destination);
  if (answer || !survey || !isProvisional(destination, verdict)) return { situation, verdict, landing, answer };

  const message = messageFor(record, document, verdict.earlier, now);
  const surveyed = await withinLimit(gateway, destination, delivery, 'ask about', (attempt) =>
    survey(message, attempt),
  );
  if (surveyed.outcome !== 'surveyed')
    return { situation, verdict, landing, answer: surveyed, isOutage: surveyed.outcome === 'retry' };
  const informed = { ...situation, facts: surveyed.facts, now: gateway.now() };
  return { situation: informed, verdict: judge(informed), landing };
}

/** Asks after every attempt that got no answer: this delivery's, and its ancestors', on which its form depends. */
async function settleDoubts(gateway: Gateway, known: Situation): Promise<Omit<Consultation, 'verdict'>> {
  const { destination } = known;
  if (!destination.confirm) return { situation: known, landing: stillLanding(known, known.ancestors) };
  const [own, asked] = await Promise.all([
    ask(gateway, destination, known.delivery),
    pMap(known.ancestors, (entry) => settleAncestor(gateway, destination, entry), CONCURRENCY),
  ]);
  const now = gateway.now();
  const isSurelyAbsent = own?.outcome === 'absent' && !mayYetLand(known.delivery, now);
  const delivery = isSurelyAbsent ? withoutDoubt(known.delivery, now) : known.delivery;
  const situation = { ...known, delivery, ancestors: asked.map(({ entry }) => entry), now };
  const landing = stillLanding(situation, withDoubts(asked));

  if (own && own.outcome !== 'absent' && own.outcome !== 'retry') return { situation, landing, answer: own };
  if (known.record.summary.msgType === 'Cancel') return { ...readyToCancel(situation, asked), landing };
  const failure = own?.outcome === 'retry' ? own : asked.find((each) => each.failure)?.failure;
  return { situation, landing, answer: delivery.attempts < MOST_ATTEMPTS_TO_ASK ? failure : undefined };
}

const withDoubts = (asked: readonly Asked[]): Entry[] => asked.map(({ entry, asFound = entry }) => asFound);

/** A Cancel waits for no question that failed, and names what may yet land as well as what has. */
function readyToCancel(sure: Situation, asked: readonly Asked[]): Pick<Consultation, 'situation' | 'answer'> {
  const situation = { ...sure, ancestors: withDoubts(asked) };
  const awaited = asked.find(({ asFound }) => asFound)?.entry.record.id;
  if (awaited === undefined || earlierAt(sure.destination.name, sure.ancestors, sure.now).length > 0)
    return { situation };
  // With nothing there to cancel, it would be skipped, and the warning might land after all.
  const reason = `the destination does not have ${awaited} yet, whose post got no answer and may still land`;
  return { situation, answer: awaitLanding(reason) };
}

async function settleAncestor(gateway: Gateway, destination: Destination, entry: Entry): Promise<Asked> {
  const delivery = deliveryTo(destination.name, entry);
  if (!delivery || delivery.state === 'delivered' || isInFlight(delivery, gateway.now())) return { entry };
  const answer = await ask(gateway, destination, delivery);
  if (!answer) return { entry };
  if (answer.outcome === 'retry') return { entry, failure: answer };

  const now = gateway.now();
  const settled =
    answer.outcome === 'delivered' ? delivered(delivery, entry.record, answer, now) : withoutDoubt(delivery, now);
  const isEarly = answer.outcome === 'absent' && mayYetLand(delivery, now);
  const saved = isEarly ? undefined : await saveDelivery(gateway, settled);
  const deliveries = entry.deliveries.map((each) => (each === delivery ? (saved ?? settled) : each));
  return { entry: { ...entry, deliveries }, ...(isEarly && { asFound: entry }) };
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
