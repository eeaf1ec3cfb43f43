// A destination that is down. Its deliveries are parked in its backlog, and one of them at a time probes it.
// Once it answers, the whole backlog is woken: the most urgent first, and then the oldest first.
import pMap from 'p-map';
import { SECOND } from '../../../cap/time.ts';
import { RANKS } from '../../../store/delivery-item.ts';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { DeliveryRow } from '../../../store/items.ts';
import type { Sent } from '../../destination.ts';
import { messageOf, type Gateway } from '../../gateway.ts';
import { wake } from '../commit.ts';

/** A destination is down once this many first attempts have failed in a row. A failed retry may be the alert's own fault. */
const FAILURES_IN_AN_OUTAGE = 3;
const PROBE_SECONDS = 5;
/** The share of probes that try another delivery than the first, in case the first is what the destination chokes on. */
const SHARE_OF_OTHER_PROBES = 0.25;
const MOST_ROWS_TO_CHOOSE_FROM = 300;
const MOST_CANDIDATES = 10;
const LAST_RANK = 8;

/** The destination's last error, if it is down and this delivery is to wait. A healthy destination costs no request. */
export async function outageFor({ store }: Gateway, delivery: DeliveryRecord): Promise<string | undefined> {
  const { destination, attempts, urgent, reason } = delivery;
  const isAlwaysTried = reason?.code === 'retried' || (urgent && attempts === 0);
  if (isAlwaysTried || (attempts === 0 && !store.health.hasJustFailed(destination))) return undefined;
  const { downSince, lastError = '' } = await store.health.read(destination);
  return downSince === undefined ? undefined : lastError;
}

/** Records an answer, which may begin or end an outage. `askedAt`: when the call began. Never throws. */
export async function recordHealth(
  gateway: Gateway,
  { alertId, destination, attempts }: DeliveryRecord,
  answer: Sent,
  askedAt: number,
): Promise<void> {
  if (answer.outcome === 'retry' && answer.isTooEarly) return;
  const { health } = gateway.store;
  const at = gateway.now();
  const hasAnswered = answer.outcome !== 'retry';
  const error = answer.outcome === 'delivered' ? undefined : answer.reason;
  try {
    const result = { at, error, hasAnswered, failing: hasAnswered || attempts > 0 ? undefined : alertId };
    const { downSince, failing, probesUntil = 0 } = (await health.record(destination, result)) ?? {};
    // A call that began before the outage did says nothing about its end.
    if (hasAnswered && downSince !== undefined && downSince <= askedAt) await endOutage(gateway, destination);
    if (downSince !== undefined || (failing?.size ?? 0) < FAILURES_IN_AN_OUTAGE) return;
    if (!(await health.beginOutage(destination, at, at + PROBE_SECONDS * SECOND, at + gateway.sweepSeconds * SECOND)))
      return;
    gateway.log.warn('destination down', { destination, cause: error });
    // The probes of an outage that has only just ended may still be in the queue.
    await queueProbes(gateway, destination, Math.max(PROBE_SECONDS, Math.ceil((probesUntil - at) / SECOND)));
  } catch (fault) {
    gateway.log.warn('health not recorded', { destination, cause: messageOf(fault) });
  }
}

/** The outage may have ended between a worker's look at it and the parking, too soon to wake this delivery. */
export async function afterParking(gateway: Gateway, parked: DeliveryRecord): Promise<void> {
  const { downSince } = await gateway.store.health.read(parked.destination);
  if (downSince === undefined) await wake(gateway, { ...parked, early: true });
}

/** For the sweeper. */
export async function keepProbing(gateway: Gateway, destination: string): Promise<void> {
  if (!gateway.destinations.has(destination)) {
    await gateway.store.health.endOutage(destination);
    return;
  }
  await queueProbes(gateway, destination, 0);
  await gateway.store.health.postponeProbe(destination, gateway.now() + PROBE_SECONDS * SECOND);
}

/** Sends all the probes up to the next sweep at once. If each probe sent the next, Lambda would cut the loop. */
async function queueProbes({ store, sweepSeconds }: Gateway, destination: string, firstDelay: number): Promise<void> {
  for (let delay = firstDelay; delay < sweepSeconds; delay += PROBE_SECONDS)
    await store.queues.probe(destination, delay);
}

/** The deliveries with which to probe a destination that is still down, best first. A worker may have the best already. */
export async function probeCandidates(gateway: Gateway, destination: string): Promise<DeliveryRow[]> {
  if ((await gateway.store.health.read(destination)).downSince === undefined) {
    // An urgent delivery that was parked just as the outage ended may not have been in the backlog's index yet.
    for await (const row of gateway.store.lists.backlog(destination, RANKS.urgent))
      if (row.parkedUntil !== undefined) await wake(gateway, { ...row, early: true });
    return [];
  }
  const now = gateway.now();
  const rows: DeliveryRow[] = [];
  for await (const row of backlogOf(gateway, destination)) if (rows.push(row) === MOST_ROWS_TO_CHOOSE_FROM) break;
  // With nothing left to send, the next delivery may as well try for itself.
  if (rows.length === 0) await gateway.store.health.endOutage(destination);

  const allowed = rows.filter(({ notBefore = 0 }) => notBefore <= now);
  const [first] = allowed;
  const mayBeAtFault = first?.backlog === 'failed' && (first.attempts ?? 0) >= FAILURES_IN_AN_OUTAGE;
  if (mayBeAtFault && gateway.random() < SHARE_OF_OTHER_PROBES)
    allowed.sort((a, b) => (a.attempts ?? 0) - (b.attempts ?? 0));
  return allowed.slice(0, MOST_CANDIDATES);
}

async function endOutage(gateway: Gateway, destination: string): Promise<void> {
  // One more probe finds any urgent delivery that the wake-ups below miss.
  await gateway.store.queues.probe(destination, PROBE_SECONDS);
  if (!(await gateway.store.health.endOutage(destination))) return;
  gateway.log.info('destination answers again', { destination });
  // Few at once, so that they reach the queue nearly in order.
  await pMap(backlogOf(gateway, destination), (row) => wake(gateway, { ...row, early: true }), { concurrency: 4 });
}

function backlogOf({ store, destinations }: Gateway, destination: string): AsyncGenerator<DeliveryRow, void> {
  return store.lists.backlog(destination, destinations.get(destination)?.rankOf ? LAST_RANK : RANKS.routine);
}
