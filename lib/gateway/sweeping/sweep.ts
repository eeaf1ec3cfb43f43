import pMap from 'p-map';
import { MINUTE, SECOND } from '../../cap/time.ts';
import type { AlertRow, DeliveryRow, Row } from '../../store/items.ts';
import { arrivalOf } from '../../store/keys.ts';
import { readStored } from '../chain/walk.ts';
import { keepProbing } from '../delivery/worker/outage.ts';
import { nextLookAtParked } from '../delivery/retry.ts';
import { tally } from '../delivery/tally.ts';
import { deliver } from '../delivery/worker/worker.ts';
import { CONCURRENCY, messageOf, type Gateway } from '../gateway.ts';
import type { Meter } from '../meter.ts';
import { route } from '../routing/route.ts';

/** How long the request that stored an alert, and its workers, have to route it before the sweeper takes over. */
const ROUTING_GRACE = 5 * SECOND;
/** A wake-up may wait in a busy queue as long as its alert is old, within these bounds, before another is sent. */
const SWEEP_AGAIN = { soonest: 15 * SECOND, latest: 2 * MINUTE };
/** Of each list, in one sweep. What is left waits for the next. */
const MOST_ROWS = 20_000;

export interface Swept {
  routed: number;
  woken: number;
  failed: number;
}

/**
 * Does whatever is overdue, the urgent first: probes destinations that are down, routes alerts that were left unrouted,
 * and wakes deliveries whose time has come or whose wake-up was lost. It stops taking more when `signal` aborts.
 */
export async function sweep(gateway: Gateway, signal?: AbortSignal): Promise<Swept> {
  const { lists } = gateway.store;
  const now = gateway.now();
  const swept: Swept = { routed: 0, woken: 0, failed: 0 };
  const [outages, unrouted, due] = await Promise.all([
    collect(lists.outages()),
    collect(lists.unrouted({ after: arrivalOf(now - ROUTING_GRACE + 1) })),
    collect(lists.due(now)),
  ]);
  const down = new Set(outages.map(({ destination }) => destination).filter((name) => gateway.destinations.has(name)));
  const failed = (row: Partial<DeliveryRow>) => (fault: unknown) => {
    swept.failed++;
    gateway.log.error('not swept', { alertId: row.alertId, destination: row.destination, cause: messageOf(fault) });
  };
  const sweepRow = async (row: Row<AlertRow> | Row<DeliveryRow>): Promise<void> => {
    if (signal?.aborted) return;
    if (row.destination === undefined) await route(gateway, (await readStored(gateway.store, row.alertId)).record);
    else if ((row.parkedUntil ?? 0) > now && down.has(row.destination)) return leaveParked(gateway, row);
    else await wakeAgain(gateway, row);
    swept[row.destination === undefined ? 'routed' : 'woken']++;
  };
  const toProbe = outages.filter(({ dueAt }) => dueAt <= now);
  await pMap(toProbe, (row) => keepProbing(gateway, row.destination).catch(failed(row)), CONCURRENCY);
  const rows = [...unrouted.reverse(), ...due].sort((a, b) => Number(b.urgent === true) - Number(a.urgent === true));
  await pMap(rows, (row) => sweepRow(row).catch(failed(row)), CONCURRENCY);

  if (swept.routed + swept.woken + swept.failed > 0) gateway.log.info('swept', { ...swept });
  if (gateway.meter) await measure(gateway, gateway.meter, swept);
  if (gateway.retentionDays !== undefined) await removeOldBlobs(gateway, signal);
  return swept;
}

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const collected: Item[] = [];
  for await (const item of items) if (collected.push(item) === MOST_ROWS) break;
  return collected;
}

async function measure(gateway: Gateway, meter: Meter, { failed }: Swept): Promise<void> {
  // First, since a very large backlog may take the rest of the function's time to read.
  if (failed === 0) meter.record('Sweeps', 1);
  const { lists } = gateway.store;
  const [OldestPending, OldestHeld] = await Promise.all([
    tally(lists.deliveries('pending')),
    tally(lists.deliveries('held')),
  ]);
  const now = gateway.now();
  for (const destination of gateway.destinations.keys()) {
    for (const [metric, tallies] of [
      ['OldestPending', OldestPending],
      ['OldestHeld', OldestHeld],
    ] as const)
      meter.record(metric, (now - (tallies.get(destination)?.oldest ?? now)) / SECOND, { destination });
  }
}

async function removeOldBlobs(gateway: Gateway, signal: AbortSignal | undefined): Promise<void> {
  for await (const { blob } of gateway.store.lists.blobsToRemove(gateway.now())) {
    if (signal?.aborted) return;
    await gateway.store.retention.removeBlob(blob, gateway.now());
  }
}

function leaveParked(gateway: Gateway, row: Row<DeliveryRow>): Promise<void> {
  const sweepAt = nextLookAtParked(gateway.now(), row.parkedUntil ?? 0);
  return gateway.store.deliveries.postponeSweep(row, row.dueAt, sweepAt);
}

async function wakeAgain(gateway: Gateway, row: Row<DeliveryRow>): Promise<void> {
  // A destination that has been removed has no queue, and no worker to end its deliveries.
  if (!gateway.destinations.has(row.destination)) return deliver(gateway, row);
  await gateway.store.queues.wake(row);
  const now = gateway.now();
  const patience = Math.min(Math.max(now - row.receivedAt, SWEEP_AGAIN.soonest), SWEEP_AGAIN.latest);
  await gateway.store.deliveries.postponeSweep(row, row.dueAt, now + patience);
}
