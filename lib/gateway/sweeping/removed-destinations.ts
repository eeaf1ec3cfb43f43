// What is held for a destination that is no longer configured. What is pending there comes due, and ends by itself.
import { finished } from '../delivery/state.ts';
import type { Gateway } from '../gateway.ts';
import { saveDelivery } from '../delivery/commit.ts';
import { DESTINATION_GONE } from '../routing/route.ts';

/** Nobody could release it, and no alarm would say that it waits. */
export async function endHeldForRemoved(gateway: Gateway): Promise<void> {
  const { lists, deliveries } = gateway.store;
  for await (const { alertId, destination } of lists.deliveries('held')) {
    const delivery = gateway.destinations.has(destination) ? undefined : await deliveries.read(alertId, destination);
    if (delivery?.state === 'held')
      await saveDelivery(gateway, finished(delivery, gateway.now(), 'failed', DESTINATION_GONE, true));
  }
}
