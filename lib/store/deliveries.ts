import { randomUUID } from 'node:crypto';
import { deliveryItem, deliveryOf } from './delivery-item.ts';
import type { DeliveryKey, DeliveryRecord } from './delivery-record.ts';
import { deliveryKey } from './keys.ts';
import type { Table } from './table.ts';

export interface LeaseRequest extends DeliveryKey {
  /** Take it although it is not due, if its `notBefore` has passed. */
  early?: boolean | undefined;
  /** Stored with the lease, if the delivery has no item yet. */
  fresh?: DeliveryRecord | undefined;
  /** Called only if there turns out to be no item, for a delivery to store in the same way. */
  findFresh?: () => Promise<DeliveryRecord | undefined>;
}

/** The SDK repeats a write whose reply was lost, so every write here allows for meeting its own result. */
export class Deliveries {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  async read(alertId: string, destination: string): Promise<DeliveryRecord | undefined> {
    const item = await this.table.get(deliveryKey(alertId, destination));
    return item && deliveryOf(item);
  }

  /** Those that exist, in no order. */
  async readMany(alertIds: readonly string[], destinations: readonly string[]): Promise<DeliveryRecord[]> {
    const keys = alertIds.flatMap((id) => destinations.map((destination) => deliveryKey(id, destination)));
    return (await this.table.getMany(keys)).map(deliveryOf);
  }

  /** Gives nothing if another writer has changed or created the item since this `revision` was read. */
  async save(delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
    const saved = { ...delivery, revision: randomUUID() };
    const when = `${delivery.revision === '' ? 'attribute_not_exists(#pk)' : '#revision = :old'} OR #revision = :new`;
    const values = { old: delivery.revision, new: saved.revision };
    return (await this.table.put(deliveryItem(saved), { when, values })) ? saved : undefined;
  }

  /** Takes a delivery that is due and that no live worker has. Gives nothing if there is none to take. */
  async lease(request: LeaseRequest, now: number, until: number): Promise<DeliveryRecord | undefined> {
    const { alertId, destination, early, fresh } = request;
    const id = randomUUID();
    // The earlier release leaves `notBefore` on a delivery that it ends, so the state has to be checked too.
    const isDue = `#nextAttemptAt <= :now${early ? ' OR (#state = :pending AND #notBefore <= :now)' : ''}`;
    const take = async (): Promise<DeliveryRecord | undefined> => {
      // A repeat of this write must fail. If it went through, it would take our own lease for an abandoned one.
      const item = await this.table.update(
        deliveryKey(alertId, destination),
        'SET #abandonedAt = if_not_exists(#leasedUntil, :never), #leasedUntil = :until, #leaseId = :id, #timedAt = :until, #revision = :id',
        {
          when: `(${isDue}) AND (attribute_not_exists(#leasedUntil) OR #leasedUntil <= :now)`,
          values: { now, until, never: 0, id, pending: 'pending' },
        },
      );
      return item && deliveryOf(item);
    };
    const create = async (delivery: DeliveryRecord | undefined): Promise<DeliveryRecord | undefined> =>
      delivery && this.save({ ...delivery, lease: { id, until } });
    const isOurs = (current: DeliveryRecord | undefined): boolean =>
      current?.lease?.id === id && current.lease.until === until;
    try {
      const taken = (await create(fresh)) ?? (await take());
      const current = taken ?? (await this.read(alertId, destination)) ?? (await create(await request.findFresh?.()));
      return isOurs(current) ? current : undefined;
    } catch (fault) {
      // The write may have been made although every reply was lost.
      const current = await this.read(alertId, destination);
      if (!isOurs(current)) throw fault;
      return current;
    }
  }

  /** Has the sweeper look again later, unless the delivery has moved on. Leaves the revision as it is. */
  async postponeSweep({ alertId, destination }: DeliveryKey, from: number, to: number): Promise<void> {
    const condition = { when: '#timedAt = :from', values: { from, to } };
    await this.table.update(deliveryKey(alertId, destination), 'SET #timedAt = :to', condition);
  }
}
