import type { HealthRecord } from '../store/health.ts';
import type { DeliveryRow } from '../store/items.ts';
import type { Destination } from './destination.ts';
import type { Gateway } from './gateway.ts';

export type Health = 'ok' | 'failing' | 'unknown';

/** By the latest answer. `unknown` until there has been one. */
export function healthOf({ lastSuccessAt, lastErrorAt }: HealthRecord): Health {
  if ((lastErrorAt ?? 0) > (lastSuccessAt ?? 0)) return 'failing';
  return lastSuccessAt === undefined ? 'unknown' : 'ok';
}

export interface DestinationOverview extends HealthRecord {
  destination: Destination;
  health: Health;
  pending: number;
  held: number;
  needingAPerson: number;
  oldestPendingAt: number | undefined;
}

export async function overviewOfDestinations({ store, destinations }: Gateway): Promise<DestinationOverview[]> {
  const [pending, held, needingAPerson] = await Promise.all([
    tally(store.lists.deliveries('pending')),
    tally(store.lists.deliveries('held')),
    tally(store.lists.needingAPerson()),
  ]);
  return Promise.all(
    [...destinations.values()].map(async (destination) => {
      const { name } = destination;
      const { lastSuccessAt, lastErrorAt, lastError } = await store.health.read(name);
      return {
        destination,
        health: healthOf({ lastSuccessAt, lastErrorAt }),
        lastSuccessAt,
        lastErrorAt,
        lastError,
        pending: pending.get(name)?.count ?? 0,
        held: held.get(name)?.count ?? 0,
        needingAPerson: needingAPerson.get(name)?.count ?? 0,
        oldestPendingAt: pending.get(name)?.oldest,
      };
    }),
  );
}

/** The rows come newest first, so the last that is seen is the oldest. */
async function tally(rows: AsyncIterable<DeliveryRow>): Promise<Map<string, { count: number; oldest: number }>> {
  const tallies = new Map<string, { count: number; oldest: number }>();
  for await (const { destination, receivedAt } of rows) {
    tallies.set(destination, { count: (tallies.get(destination)?.count ?? 0) + 1, oldest: receivedAt });
  }
  return tallies;
}
