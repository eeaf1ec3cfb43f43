import { randomUUID } from 'node:crypto';
import { deliveryItem, deliveryOf } from './items.ts';
import { deliveryKey } from './keys.ts';
import type { DeliveryRecord } from './records.ts';
import type { Table } from './table.ts';

/** Every condition here also admits its own new revision, for the SDK's retry of a write whose reply was lost. */
export class Deliveries {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  async read(alertId: string, destination: string): Promise<DeliveryRecord | undefined> {
    const item = await this.table.get(deliveryKey(alertId, destination));
    return item && deliveryOf(item);
  }

  /** Nothing if there is one already. */
  create(delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
    return this.write(delivery, 'attribute_not_exists(#pk)');
  }

  /** Nothing if it has been written since its `revision` was read. */
  save(delivery: DeliveryRecord): Promise<DeliveryRecord | undefined> {
    return this.write(delivery, '#revision = :old');
  }

  private async write(delivery: DeliveryRecord, clause: string): Promise<DeliveryRecord | undefined> {
    const saved = { ...delivery, revision: randomUUID() };
    const values = { old: delivery.revision, new: saved.revision };
    const written = await this.table.put(deliveryItem(saved), { when: `${clause} OR #revision = :new`, values });
    return written ? saved : undefined;
  }

  /** Takes a delivery that is due and that no live worker has. Nothing if there is none to take. */
  async lease(alertId: string, destination: string, now: number, until: number): Promise<DeliveryRecord | undefined> {
    const isDue = '#nextAttemptAt <= :now';
    const isFree = '(attribute_not_exists(#leasedUntil) OR #leasedUntil <= :now)';
    const item = await this.table.update(
      deliveryKey(alertId, destination),
      'SET #abandonedAt = if_not_exists(#leasedUntil, :never), #leasedUntil = :until, #timedAt = :until, #revision = :new',
      { when: `(${isDue} AND ${isFree}) OR #revision = :new`, values: { now, until, never: 0, new: randomUUID() } },
    );
    return item && deliveryOf(item);
  }

  /** Has the sweeper look again later, unless the delivery has moved on. Leaves the revision as it is. */
  async postponeSweep(alertId: string, destination: string, from: number, to: number): Promise<void> {
    const condition = { when: '#timedAt = :from', values: { from, to } };
    await this.table.update(deliveryKey(alertId, destination), 'SET #timedAt = :to', condition);
  }
}
