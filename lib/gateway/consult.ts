// Judging a delivery with the help of a destination that can be asked things.
import pMap from 'p-map';
import { MINUTE } from '../cap/time.ts';
import type { DeliveryRecord, Entry } from '../store/records.ts';
import { delivered, isInDoubt, isInFlight, isSure, withoutDoubt } from './delivery.ts';
import type { Destination, Sent } from './destination.ts';
import { CONCURRENCY, type Gateway } from './gateway.ts';
import { judge, type Situation, type Verdict } from './judge.ts';
import { deliveryTo, earlierAt, messageFor } from './message.ts';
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

/** A post that timed out may still be on its way, so not finding it proves nothing until this long after it left. */
const TIME_TO_LAND = 1.5 * MINUTE;
const mayYetLand = ({ sentAt = -Infinity }: DeliveryRecord, now: number): boolean => now < sentAt + TIME_TO_LAND;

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

/** A refusal is not final while the message that the destination lacks may yet land: nothing would then end that one. */
export function unlessTooEarly(sent: Sent, { destination, ancestors, now }: Situation): Sent {
  if (sent.outcome !== 'rejected' || !sent.mayLackEarlier) return sent;
  const awaited = ancestors
    .flatMap((entry) => deliveryTo(destination.name, entry) ?? [])
    .find((each) => !isSure(each) && isInDoubt(each, now) && mayYetLand(each, now));
  if (!awaited) return sent;
  const reason = `${sent.reason}; the post of ${awaited.alertId} got no answer, and may still land`;
  return { outcome: 'retry', reason, mayHaveArrived: false };
}

/** Asks after every attempt that got no answer: this delivery's, and its ancestors', on which its form depends. */
async function settleDoubts(gateway: Gateway, known: Situation): Promise<Omit<Consultation, 'verdict'>> {
  const { destination } = known;
  if (!destination.confirm) return { situation: known };
  const [own, asked] = await Promise.all([
    ask(gateway, destination, known.delivery),
    pMap(known.ancestors, (entry) => settleAncestor(gateway, destination, entry), CONCURRENCY),
  ]);
  const now = gateway.now();
  const isSurelyAbsent = own?.outcome === 'absent' && !mayYetLand(known.delivery, now);
  const delivery = isSurelyAbsent ? withoutDoubt(known.delivery, now) : known.delivery;
  const situation = { ...known, delivery, ancestors: asked.map(({ entry }) => entry), now };

  if (own && own.outcome !== 'absent' && own.outcome !== 'retry') return { situation, answer: own };
  if (known.record.summary.msgType === 'Cancel') return readyToCancel(situation, asked);
  const failure = own?.outcome === 'retry' ? own : asked.find((each) => each.failure)?.failure;
  return { situation, answer: delivery.attempts < MOST_ATTEMPTS_TO_ASK ? failure : undefined };
}

/** A Cancel waits for no question that failed, and names what may yet land as well as what has. */
function readyToCancel(sure: Situation, asked: readonly Asked[]): Omit<Consultation, 'verdict'> {
  const situation = { ...sure, ancestors: asked.map(({ entry, asFound = entry }) => asFound) };
  const awaited = asked.find(({ asFound }) => asFound)?.entry.record.id;
  if (awaited === undefined || earlierAt(sure.destination.name, sure.ancestors, sure.now).length > 0)
    return { situation };
  // With nothing there to cancel, it would be skipped, and the warning might land after all.
  const reason = `the destination does not have ${awaited} yet, whose post got no answer and may still land`;
  return { situation, answer: { outcome: 'retry', reason, mayHaveArrived: false } };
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
