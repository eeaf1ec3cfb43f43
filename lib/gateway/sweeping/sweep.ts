import pMap from 'p-map';
import { MINUTE, SECOND } from '../../cap/time.ts';
import type { DeliveryRow, Row } from '../../store/items.ts';
import { deliver } from '../delivery/worker.ts';
import { CONCURRENCY, messageOf, type Gateway } from '../gateway.ts';
import type { Meter } from '../meter.ts';
import { tally } from '../queries/overview.ts';
import { readStored, route } from '../routing/route.ts';

/** A wake-up may wait in a busy queue as long as its alert is old, within these bounds, before another is sent. */
const SWEEP_AGAIN = { soonest: 15 * SECOND, latest: 2 * MINUTE };

export interface Swept {
  routed: number;
  woken: number;
  failed: number;
}

/**
 * Does whatever is overdue: routes alerts that a crash left unrouted, and wakes deliveries whose time has come or
 * whose wake-up was lost. It reads only what is due, and stops taking more when `signal` aborts.
 */
export async function sweep(gateway: Gateway, signal?: AbortSignal): Promise<Swept> {
  const swept: Swept = { routed: 0, woken: 0, failed: 0 };
  await pMap(
    until(signal, gateway.store.lists.due(gateway.now())),
    async (row) => {
      try {
        if (row.destination === undefined) await route(gateway, (await readStored(gateway, row.alertId)).record);
        else await wakeAgain(gateway, row);
        swept[row.destination === undefined ? 'routed' : 'woken']++;
      } catch (fault) {
        swept.failed++;
        gateway.log.error('not swept', { alertId: row.alertId, destination: row.destination, cause: messageOf(fault) });
      }
    },
    CONCURRENCY,
  );
  if (swept.routed + swept.woken + swept.failed > 0) gateway.log.info('swept', { ...swept });
  if (gateway.meter) await measure(gateway, gateway.meter, swept);
  if (gateway.retentionDays !== undefined) await removeOldBlobs(gateway, signal);
  return swept;
}

async function* until<Item>(signal: AbortSignal | undefined, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  for await (const item of items) {
    if (signal?.aborted) return;
    yield item;
  }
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
  for await (const { blob } of until(signal, gateway.store.lists.blobsToRemove(gateway.now()))) {
    await gateway.store.retention.removeBlob(blob, gateway.now());
  }
}

async function wakeAgain(gateway: Gateway, row: Row<DeliveryRow>): Promise<void> {
  // A destination that has been removed has no queue, and no worker to end its deliveries.
  if (!gateway.destinations.has(row.destination)) return deliver(gateway, row);
  await gateway.store.queues.wake(row);
  const now = gateway.now();
  const patience = Math.min(Math.max(now - row.receivedAt, SWEEP_AGAIN.soonest), SWEEP_AGAIN.latest);
  await gateway.store.deliveries.postponeSweep(row.alertId, row.destination, row.dueAt, now + patience);
}
