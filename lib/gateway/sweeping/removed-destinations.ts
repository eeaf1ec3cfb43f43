import { commit } from '../delivery/commit.ts';
import { DESTINATION_REMOVED } from '../delivery/delivery.ts';
import type { Gateway } from '../gateway.ts';

/**
 * Ends the held deliveries of destinations that are no longer configured, since nobody could release them.
 * The pending ones come due, and end by themselves.
 */
export async function endHeldForRemoved(gateway: Gateway): Promise<void> {
  const { lists, deliveries } = gateway.store;
  for await (const { alertId, destination } of lists.deliveries('held')) {
    const delivery = gateway.destinations.has(destination) ? undefined : await deliveries.read(alertId, destination);
    if (delivery?.state === 'held')
      await commit(gateway, delivery, [{ type: 'end', at: gateway.now(), status: DESTINATION_REMOVED }]);
  }
}
