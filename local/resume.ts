import pMap from 'p-map';
import { CONCURRENCY, type Gateway } from '../lib/gateway/gateway.ts';

/**
 * Brings forward what a stop left waiting. The queues were in memory, so no wake-up is on its way;
 * and we hold the data folder's lock, so no worker that has a lease is alive.
 */
export async function resume(gateway: Gateway): Promise<void> {
  const { lists, deliveries } = gateway.store;
  const now = gateway.now();
  await pMap(
    lists.deliveries('pending'),
    async ({ alertId, destination }) => {
      const delivery = await deliveries.read(alertId, destination);
      if (delivery?.state !== 'pending') return;
      const { leasedUntil, nextAttemptAt = 0 } = delivery;
      // The lease is cut short rather than removed, since it is the record that the message may have been sent.
      await deliveries.save({
        ...delivery,
        leasedUntil: leasedUntil && Math.min(leasedUntil, now),
        sweepAt: Math.max(nextAttemptAt, now),
      });
    },
    CONCURRENCY,
  );
}
