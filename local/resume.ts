import pMap from 'p-map';
import { commit } from '../lib/gateway/delivery/commit.ts';
import { CONCURRENCY, type Gateway } from '../lib/gateway/gateway.ts';

/**
 * Brings forward what a stop left waiting. The queues were in memory, so no wake-up is on its way;
 * and we hold the data folder's lock, so no worker that has a lease is alive.
 */
export async function resume(gateway: Gateway): Promise<void> {
  const { lists, deliveries } = gateway.store;
  const at = gateway.now();
  await pMap(
    lists.deliveries('pending'),
    async ({ alertId, destination }) => {
      const delivery = await deliveries.read(alertId, destination);
      if (delivery?.state === 'pending') await commit(gateway, delivery, [{ type: 'restart', at }]);
    },
    CONCURRENCY,
  );
}
