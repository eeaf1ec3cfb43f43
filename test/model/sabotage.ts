// Ways to take one safeguard out of the gateway, from the outside, to show that the model notices.
import type { Gateway } from '../../lib/gateway/gateway.ts';
import type { Store } from '../../lib/store/store.ts';
import type { Table } from '../../lib/store/table.ts';
import type { Invocation } from './history.ts';

/** Applied afresh for each invocation. */
export type Sabotage = (gateway: Gateway, by: Invocation) => Gateway;

const patched = <Original extends object>(original: Original, changes: object): Original =>
  Object.assign(Object.create(original), changes);

function overriding(gateway: Gateway, parts: { [Part in keyof Store]?: Partial<Store[Part]> }): Gateway {
  const changed = Object.entries(parts).map(([part, methods]) => [part, patched(gateway.store[part], methods)]);
  return { ...gateway, store: { ...gateway.store, ...Object.fromEntries(changed) } };
}

type Update = Parameters<Table['update']>;

/** Rewrites the UpdateItem requests of one part of the store. */
function rewriting(gateway: Gateway, part: 'deliveries' | 'retention', rewrite: (...terms: Update) => Update) {
  const table: Table = gateway.store[part]['table'];
  const update = (...terms: Update) => table.update(...rewrite(...terms));
  return overriding(gateway, { [part]: { table: patched(table, { update }) } });
}

/** A worker takes any delivery that is due, and writes nothing to say so. */
export const withoutLease: Sabotage = (gateway) =>
  overriding(gateway, {
    deliveries: {
      async lease({ alertId, destination, fresh }, now, until) {
        const delivery = (await gateway.store.deliveries.read(alertId, destination)) ?? fresh;
        const isDue = delivery?.state === 'pending' && delivery.nextAttemptAt <= now;
        return isDue ? { ...delivery, lease: { id: 'unwritten', until } } : undefined;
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
        ['superseded', 'cancelled'].includes(delivery.reason?.code ?? '') ? delivery : deliveries.save(delivery),
    },
    alerts: {
      async read(id) {
        const isOwn = justLeased.delete(id);
        const entry = await alerts.read(id);
        return entry && isOwn ? { ...entry, record: { ...entry.record, ended: undefined } } : entry;
      },
      async readRecords(ids) {
        const isOwn = ids.length === 1 && justLeased.delete(ids[0]);
        return (await alerts.readRecords(ids)).map((record) => (isOwn ? { ...record, ended: undefined } : record));
      },
    },
  });
};

/** A successor does not see that an earlier message is on its way. */
export const withoutWaiting: Sabotage = (gateway) =>
  overriding(gateway, {
    deliveries: {
      readMany: async (...terms) =>
        (await gateway.store.deliveries.readMany(...terms)).map((each) => ({ ...each, lease: undefined })),
    },
  });

export const withoutSweeper: Sabotage = (gateway) =>
  overriding(gateway, { lists: { async *due() {}, async *unrouted() {} } });

/** The gateway's clock is half a minute behind, so it takes an expired warning to be in force. */
export const withSlowClock: Sabotage = (gateway) => ({ ...gateway, now: () => gateway.now() - 30_000 });

/** Clocks differ by more than a lease allows for. */
export const withWildClocks: Sabotage = (gateway, { skew }) => ({ ...gateway, now: () => gateway.now() + 30 * skew });

/** When its routing fails, an Update or a Cancel is acknowledged without ending its ancestors. */
export const withoutLinkingFirst: Sabotage = (gateway, { label }) => {
  if (!label.startsWith('api')) return gateway;
  const { alerts } = gateway.store;
  // The API logs an error when routing fails, just before its last try at linking.
  let hasRoutingFailed = false;
  return overriding(
    { ...gateway, log: { ...gateway.log, error: () => (hasRoutingFailed = true) } },
    {
      alerts: {
        addFollowers: async (followers) => (hasRoutingFailed ? undefined : alerts.addFollowers(followers)),
        readRecords: async (ids) => (hasRoutingFailed ? [] : alerts.readRecords(ids)),
      },
    },
  );
};

/** The SDK's repeat of a lease goes through, and takes the first try for a lease that another worker abandoned. */
export const withRepeatableLease: Sabotage = (gateway) =>
  rewriting(gateway, 'deliveries', (key, change, condition) => [
    key,
    change,
    change.includes('#leaseId') ? { ...condition, when: `(${condition.when}) OR #revision = :id` } : condition,
  ]);

/** A new stamp leaves a delivery's revision as it is, so the worker that holds the delivery saves the old stamp. */
export const withUnguardedStamps: Sabotage = (gateway) =>
  rewriting(gateway, 'retention', (key, change, condition) => [
    key,
    change.replace(', #revision = :revision', ''),
    condition,
  ]);
