// Ways to take one safeguard out of the gateway, from the outside, to show that the model notices.
import type { Gateway } from '../../lib/gateway/gateway.ts';
import type { Store } from '../../lib/store/store.ts';

/** Applied afresh for each invocation. */
export type Sabotage = (gateway: Gateway) => Gateway;

function overriding(gateway: Gateway, parts: { [Part in keyof Store]?: Partial<Store[Part]> }): Gateway {
  const changed = Object.entries(parts).map(([part, methods]) => [
    part,
    Object.assign(Object.create(gateway.store[part as keyof Store]), methods),
  ]);
  return { ...gateway, store: { ...gateway.store, ...Object.fromEntries(changed) } };
}

/** A worker takes any delivery that is due, and writes nothing to say so. */
export const withoutLease: Sabotage = (gateway) =>
  overriding(gateway, {
    deliveries: {
      async lease(alertId, destination, now, leasedUntil) {
        const delivery = await gateway.store.deliveries.read(alertId, destination);
        return delivery && (delivery.nextAttemptAt ?? Infinity) <= now ? { ...delivery, leasedUntil } : undefined;
      },
    },
  });

/** A worker does not see that its message has been superseded, and no successor skips it. */
export const withoutOrderCheck: Sabotage = (gateway) => {
  const { alerts, deliveries } = gateway.store;
  const justLeased = new Set<string>();
  return overriding(gateway, {
    deliveries: {
      async lease(...terms) {
        const leased = await deliveries.lease(...terms);
        if (leased) justLeased.add(leased.alertId);
        return leased;
      },
      save: async (delivery) =>
        delivery.reason?.includes('before it went out') ? undefined : deliveries.save(delivery),
    },
    alerts: {
      async read(id) {
        const isOwn = justLeased.delete(id);
        const entry = await alerts.read(id);
        return entry && isOwn ? { ...entry, record: { ...entry.record, ended: undefined } } : entry;
      },
    },
  });
};

/** A successor does not see that an earlier message is on its way. */
export const withoutWaiting: Sabotage = (gateway) =>
  overriding(gateway, {
    alerts: {
      async read(id) {
        const entry = await gateway.store.alerts.read(id);
        return entry && { ...entry, deliveries: entry.deliveries.map((each) => ({ ...each, leasedUntil: undefined })) };
      },
    },
  });

export const withoutSweeper: Sabotage = (gateway) => overriding(gateway, { lists: { async *due() {} } });

/** The gateway's clock is half a minute behind, so it takes an expired warning to be in force. */
export const withSlowClock: Sabotage = (gateway) => ({ ...gateway, now: () => gateway.now() - 30_000 });
