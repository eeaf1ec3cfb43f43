import type { DeliveryKey } from '../../store/delivery-record.ts';

export type Tallies = Map<string, { count: number; oldest: number }>;

/** Counts deliveries by destination. Adds to `tallies`, if that is given. */
export async function tally(
  rows: AsyncIterable<DeliveryKey & { receivedAt: number }>,
  tallies: Tallies = new Map(),
): Promise<Tallies> {
  for await (const { destination, receivedAt } of rows) {
    const { count = 0, oldest = receivedAt } = tallies.get(destination) ?? {};
    tallies.set(destination, { count: count + 1, oldest: Math.min(oldest, receivedAt) });
  }
  return tallies;
}
