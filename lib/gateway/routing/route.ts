// Links a stored alert into its chain and gives it its deliveries. Every step can be repeated, by anyone, at any time.
import pMap from 'p-map';
import type { Remark } from '../../cap/finding.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { AlertRecord, Entry, StoredDocument } from '../../store/records.ts';
import { keepChain } from '../chain/retention.ts';
import { supersedeAncestors } from '../chain/supersede.ts';
import { descendantsOf, readStored } from '../chain/walk.ts';
import { destinationsOf, endAncestors, skipSuperseded, whyWithdrawn } from '../delivery/ancestors.ts';
import { commit, wake } from '../delivery/commit.ts';
import {
  descendantsToConsider,
  eventFor,
  isProvisional,
  loadContext,
  type Subject,
} from '../delivery/stages/context.ts';
import { deliveryTo, DESTINATION_REMOVED, isStored, newDelivery } from '../delivery/delivery.ts';
import type { DeliveryEvent } from '../delivery/events.ts';
import { runStages } from '../delivery/stages/stages.ts';
import { CONCURRENCY, messageOf, type Gateway } from '../gateway.ts';
import { flagRefusals } from './recipient-errors.ts';
import { revisit } from './revisit.ts';

export interface Routing {
  deliveries: DeliveryRecord[];
  remarks: Remark[];
}

interface FannedOut extends Routing {
  ancestors: Entry[];
  /** False if a worker or another router was in the way. The alert then stays on the sweeper's list. */
  isSettled: boolean;
}

/** `document` spares a load, where the caller has it. */
export async function route(gateway: Gateway, record: AlertRecord, document?: StoredDocument): Promise<Routing> {
  const { store } = gateway;
  // Our marks first, then others' marks on us: of two linked messages that arrive together, one sees the other.
  await store.alerts.addFollowers([record]);
  await store.retention.keepBlobs([record.document, record.polledCopy?.document], record.keepUntil);
  let entry = await readStored(store, record.id);

  let isSettled = true;
  if (entry.followers.length > 0) {
    // This message is late. Its successors now have more ancestors to end, and their destinations to go to.
    for (const successor of await currentSuccessorsOf(gateway, entry)) {
      // Its own router may have stopped half way, and nothing may have a delivery before it has left its marks.
      if (!successor.record.routed) await store.alerts.addFollowers([successor.record]);
      isSettled = (await fanOut(gateway, successor)).isSettled && isSettled;
    }
    entry = await readStored(store, record.id);
  }
  const routing = await fanOut(gateway, entry, entry.record.receipt === record.receipt ? document : undefined);
  await finish(gateway, entry.record, { ...routing, isSettled: isSettled && routing.isSettled });
  return routing;
}

/**
 * The short path, for a new alert that references nothing and that nothing references. It has no chain to link, and a
 * delivery that is simply to be sent needs only its wake-up: the worker's lease creates its item.
 */
export async function routeAlone(gateway: Gateway, record: AlertRecord, document: StoredDocument): Promise<Routing> {
  const { receivedAt, keepUntil, matched } = record;
  await gateway.store.retention.keepBlobs([record.document], keepUntil);
  const first = { receivedAt, keepUntil, deliveries: matched.length };
  const begin = async ({ destination }: { destination: string }): Promise<DeliveryRecord> => {
    const [delivery, events] = await decide(gateway, destination, { record, document, ancestors: [], descendants: [] });
    // Channels are few, and their deliveries are the ones that people watch, so these are stored before the reply.
    if (events.length > 0 || gateway.destinations.get(destination)?.isChannel)
      return (await commit(gateway, delivery, events)) ?? delivery;
    return wake(gateway, { ...delivery, first }).then(() => delivery);
  };
  const routing = { deliveries: await pMap(matched, begin, CONCURRENCY), remarks: [], ancestors: [] };
  if (routing.deliveries.some(isStored) || matched.length === 0)
    await finish(gateway, record, { ...routing, isSettled: routing.deliveries.every(isStored) });
  return routing;
}

/** The least that has to be done before an Update or a Cancel is acknowledged: no ancestor may start to go out. */
export async function link(gateway: Gateway, record: AlertRecord): Promise<void> {
  await gateway.store.alerts.addFollowers([record]);
  await supersedeAncestors(gateway, record);
}

async function finish(
  gateway: Gateway,
  record: AlertRecord,
  { deliveries, ancestors, isSettled }: FannedOut,
): Promise<void> {
  await keepChain(gateway, record.id);
  if (!isSettled) return;
  const ancestorIds = ancestors.map((entry) => entry.record.id);
  const latest = await gateway.store.alerts.markRouted(record, ancestorIds);
  // A successor that came in the meantime could not see the deliveries that we have just made.
  if (latest) await skipSuperseded(gateway, [{ record: latest, deliveries }]);
}

/** The successors that may still go out, oldest first. */
async function currentSuccessorsOf(gateway: Gateway, entry: Entry): Promise<Entry[]> {
  const isCurrent = ({ record }: Entry): boolean => !whyWithdrawn(record);
  const successors = await descendantsOf(gateway.store, entry);
  const current = successors.filter(isCurrent);
  if (current.length < 2 || successors.every(({ record }) => record.routed)) return current;
  // An unrouted successor may not have been ended by its own successors yet, and must be before it has a delivery.
  for (const { record } of current.toReversed()) await endAncestors(gateway, record);
  return (await descendantsOf(gateway.store, entry)).filter(isCurrent);
}

async function fanOut(gateway: Gateway, entry: Entry, loaded?: StoredDocument): Promise<FannedOut> {
  const { store } = gateway;
  const { record } = entry;
  const { entries: ancestors, remarks } = await endAncestors(gateway, record);
  await flagRefusals(gateway, record, ancestors);
  const names = destinationsOf(record, ancestors);

  let subject: Promise<Subject> | undefined;
  const loadSubject = async (): Promise<Subject> => {
    const document = loaded ?? (await store.contents.loadDocument(record.document));
    return { record, document, ancestors, descendants: await descendantsToConsider(store, entry) };
  };
  const settle = async (name: string): Promise<DeliveryRecord | undefined> => {
    const existing = deliveryTo(name, entry);
    if (existing) return revisit(gateway, record, existing, ancestors);
    return commit(gateway, ...(await decide(gateway, name, await (subject ??= loadSubject()))));
  };
  const results = await pMap(names, settle, CONCURRENCY);
  const deliveries = names.flatMap((name, index) => results[index] ?? deliveryTo(name, entry) ?? []);
  return { deliveries, remarks, ancestors, isSettled: results.every(Boolean) };
}

/** A new delivery. Unless the destination has to be asked first, a skip, rejection or hold shows in the sender's reply. */
async function decide(gateway: Gateway, name: string, subject: Subject): Promise<[DeliveryRecord, DeliveryEvent[]]> {
  const { record, document } = subject;
  const at = gateway.now();
  const destination = gateway.destinations.get(name);
  let delivery = newDelivery(record, name, at);
  if (!destination) {
    const wasMatched = record.matched.some((match) => match.destination === name);
    const status = wasMatched
      ? DESTINATION_REMOVED
      : ({ ...DESTINATION_REMOVED, state: 'skipped', needsPerson: false } as const);
    return [delivery, [{ type: 'end', at, status }]];
  }
  try {
    const disseminated = destination.tellsDissemination ? false : undefined;
    delivery = newDelivery(record, name, at, { rank: destination.rankOf?.(document.alert), disseminated });
    const [verdict, context] = await runStages(await loadContext(gateway, destination, subject, delivery));
    const isFinal = (verdict.action === 'end' || verdict.action === 'hold') && !isProvisional(context, verdict);
    return [delivery, isFinal ? [await eventFor(context, verdict)] : []];
  } catch (fault) {
    // One adapter's fault must not keep the alert from the others. The worker meets the fault again, and shows it.
    gateway.log.error('delivery not prepared', { alertId: record.id, destination: name, cause: messageOf(fault) });
    return [delivery, []];
  }
}
