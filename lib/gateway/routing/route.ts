// Links a stored alert into its chain and gives it its deliveries. Every step can be repeated, by anyone, at any time.
import pMap from 'p-map';
import type { Remark } from '../../cap/finding.ts';
import type { AlertRecord, DeliveryRecord, Entry, StoredDocument } from '../../store/records.ts';
import { reportRecipientError } from './recipient-errors.ts';
import { descendantsOf, supersedes } from '../chain/walk.ts';
import { dueNow, finished, isInFlight, newDelivery, wasDiscarded, wentOut } from '../delivery/state.ts';
import { listedUntil } from '../feeds/period.ts';
import { CONCURRENCY, messageOf, type Gateway } from '../gateway.ts';
import { judge, type Situation } from '../delivery/stages.ts';
import { deliveryTo, earlierAt } from '../delivery/message.ts';
import { saveDelivery, wake } from '../delivery/commit.ts';
import { keepChain } from '../chain/retention.ts';
import { skipSuperseded, supersedeAncestors } from '../chain/supersede.ts';
import { applyVerdict, descendantsToJudge, isProvisional, loadForPrepare } from '../delivery/context.ts';

export const DESTINATION_GONE = 'the destination is no longer configured';

export interface Routing {
  deliveries: DeliveryRecord[];
  remarks: Remark[];
  /** False if a worker or another router was in the way. The alert then stays on the sweeper's list. */
  settled: boolean;
}

/** `document` spares a load, where the caller has it. */
export async function route(gateway: Gateway, record: AlertRecord, document?: StoredDocument): Promise<Routing> {
  const { store } = gateway;
  // Our marks first, then others' marks on us: of two linked messages that arrive together, one sees the other.
  await leaveMarks(gateway, record);
  await store.retention.keepBlobs([record.document, record.polledCopy?.document], record.keepUntil);
  let entry = await readStored(gateway, record.id);

  let descendantsSettled = true;
  if (entry.followers.length > 0) {
    // This message is late. Its successors now have more ancestors to end, and their destinations to go to.
    for (const successor of await currentSuccessorsOf(gateway, entry)) {
      // Its own router may have stopped half way, and nothing may have a delivery before it has left its marks.
      if (!successor.record.routed) await leaveMarks(gateway, successor.record);
      const { settled } = await fanOut(gateway, successor);
      descendantsSettled &&= settled;
    }
    entry = await readStored(gateway, record.id);
  }

  const routing = await fanOut(gateway, entry, entry.record.receipt === record.receipt ? document : undefined);
  if (!routing.settled || !descendantsSettled) return { ...routing, settled: false };
  const latest = await store.alerts.markRouted(entry.record, listedUntil(entry.record));
  // A successor that came in the meantime could not see the deliveries that we have just made.
  if (latest?.ended) await skipSuperseded(gateway, { record: latest, deliveries: routing.deliveries });
  return routing;
}

async function leaveMarks({ store }: Gateway, record: AlertRecord): Promise<void> {
  await pMap(record.references, ({ id }) => store.alerts.addFollower(id, record), CONCURRENCY);
}

/** Those that may still go out, oldest first. */
async function currentSuccessorsOf(gateway: Gateway, entry: Entry): Promise<Entry[]> {
  const isCurrent = ({ record: { ended, summary } }: Entry): boolean => !ended || summary.msgType === 'Cancel';
  const successors = await descendantsOf(gateway.store, entry);
  const current = successors.filter(isCurrent);
  if (current.length < 2 || successors.every(({ record }) => record.routed)) return current;
  // One that is not routed may not have been ended by its own successors yet, and must be before it has a delivery.
  for (const { record } of current.toReversed()) await supersedeAncestors(gateway, record);
  return (await descendantsOf(gateway.store, entry)).filter(isCurrent);
}

export async function readStored({ store }: Gateway, id: string): Promise<Entry> {
  const entry = await store.alerts.read(id);
  if (!entry) throw new Error(`the alert ${id} is not in the table`);
  return entry;
}

/** A message goes where it matched, and wherever one of its ancestors did. */
export function destinationsOf(record: AlertRecord, ancestors: readonly Entry[]): string[] {
  const records = [record, ...ancestors.map((entry) => entry.record)];
  return [...new Set(records.flatMap(({ matched }) => matched.map(({ destination }) => destination)))];
}

async function fanOut(gateway: Gateway, stored: Entry, loaded?: StoredDocument): Promise<Routing> {
  const { entries: ancestors, remarks } = await supersedeAncestors(gateway, stored.record);
  const entry = await keepChain(gateway, stored, ancestors);
  const { record } = entry;
  if (!record.routed) reportRecipientError(gateway, record, ancestors);
  const names = destinationsOf(record, ancestors);
  const isMissing = (name: string): boolean => deliveryTo(name, entry) === undefined;

  let known: Known | undefined;
  if (names.some(isMissing)) {
    const document = loaded ?? (await gateway.store.contents.loadDocument(record.document));
    known = { record, document, ancestors, descendants: await descendantsToJudge(gateway.store, entry) };
  }
  const results = await pMap(
    names,
    async (name) => {
      const existing = deliveryTo(name, entry);
      return existing ? revisit(gateway, record, existing, ancestors) : known && begin(gateway, name, known);
    },
    CONCURRENCY,
  );
  const deliveries = names.flatMap((name, index) => results[index] ?? deliveryTo(name, entry) ?? []);
  return { deliveries, remarks, settled: results.every((result) => result !== undefined) };
}

type Known = Pick<Situation, 'record' | 'document' | 'ancestors' | 'descendants'>;

/** Makes a delivery. What is skipped, rejected or held is so from the start, which lets the sender see it in the reply. */
async function begin(gateway: Gateway, name: string, known: Known): Promise<DeliveryRecord | undefined> {
  const now = gateway.now();
  const destination = gateway.destinations.get(name);
  let delivery = newDelivery(known.record, name, now);
  if (!destination) return saveDelivery(gateway, finished(delivery, now, 'skipped', DESTINATION_GONE));
  try {
    if (destination.tellsDissemination) delivery.disseminated = false;
    delivery.rank = destination.rankOf?.(known.document.alert);
    const payloads = await loadForPrepare(gateway.store, destination, known.ancestors, known.document.alert);
    const verdict = judge({ ...known, destination, delivery, payloads, now });
    if ((verdict.action === 'finish' || verdict.action === 'hold') && !isProvisional(destination, verdict))
      ({ delivery } = await applyVerdict(gateway, delivery, verdict));
  } catch (fault) {
    // One adapter's fault must not keep the alert from the others. The worker meets it again, and shows it.
    gateway.log.error('delivery not prepared', {
      alertId: known.record.id,
      destination: name,
      cause: messageOf(fault),
    });
  }
  return saveAndWake(gateway, delivery);
}

/**
 * Looks again at a delivery that was decided before some of its ancestors were known, or for a polled copy.
 * Nothing if it is too early to say.
 */
async function revisit(
  gateway: Gateway,
  record: AlertRecord,
  delivery: DeliveryRecord,
  ancestors: readonly Entry[],
): Promise<DeliveryRecord | undefined> {
  const now = gateway.now();
  const { replacedAt = 0, ended } = record.polledCopy ?? {};
  // Where the copy was ended, the destination may have had its successor, which nothing may follow.
  const wasForPolledCopy = delivery.updatedAt < replacedAt && !ended && !wentOut(delivery, now);
  if (!(supersedes(record.summary) || wasForPolledCopy) || wasDiscarded(delivery)) return delivery;
  if (isInFlight(delivery, now)) return undefined;
  if (wasForPolledCopy) {
    // An approval was of the polled copy's words, which may not be the client's.
    const reason = `queued again, since ${record.origin.name} has posted it`;
    return saveAndWake(gateway, dueNow({ ...delivery, released: [] }, now, reason));
  }
  if (delivery.state === 'pending') return delivery;
  const others = ancestors.flatMap((entry) => deliveryTo(delivery.destination, entry) ?? []);
  if (others.some((other) => isInFlight(other, now))) return undefined;

  const missed = earlierAt(delivery.destination, ancestors, now)
    .filter(({ id, replaced, expiresAt }) => !replaced && expiresAt > now && !delivery.replaces.includes(id))
    .map(({ id }) => id);
  if (missed.length === 0) return delivery;
  if (delivery.state === 'skipped' || delivery.state === 'held') {
    return saveAndWake(gateway, dueNow(delivery, now, 'queued again, since more of its chain has arrived'));
  }
  if (delivery.state !== 'delivered') return delivery;
  const reason = `it went out before its link to ${missed.join(', ')} arrived, so the destination may take that to be in force; retry sends it again, naming that too`;
  return delivery.reason === reason
    ? delivery
    : saveDelivery(gateway, finished(delivery, now, 'delivered', reason, true));
}

async function saveAndWake(gateway: Gateway, delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
  const saved = await saveDelivery(gateway, delivery);
  if (saved?.state === 'pending') await wake(gateway, saved);
  return saved;
}
