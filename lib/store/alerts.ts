import type { Reference } from '../cap/references.ts';
import { alertItem, deliveryOf, LISTS, recordOf, ttlOf } from './items.ts';
import { alertKey, followerKey, isAlertId, kindOf, nameOf, partitionOf, prefixOf, shardOf } from './keys.ts';
import type { AlertRecord, DeliveryRecord, Ending, Entry } from './records.ts';
import type { Condition, Table } from './table.ts';

const NAMESAKE_ITEMS = 100;

export class Alerts {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  /** The one write that commits an alert. False if its identity is taken. */
  create(record: AlertRecord): Promise<boolean> {
    return this.commit(record, { when: 'attribute_not_exists(#pk)' });
  }

  /** Puts a client's alert in the place of a polled copy. False if that copy is no longer the one that is stored. */
  replace(record: AlertRecord, polled: AlertRecord): Promise<boolean> {
    return this.commit(record, { when: '#receipt = :old', values: { old: polled.receipt } });
  }

  /**
   * The SDK repeats a write that got no answer, so what is in the way may be our own. That must not be written again:
   * a try that lands late would undo whatever has ended the alert since.
   */
  private async commit(record: AlertRecord, condition: Condition): Promise<boolean> {
    if (await this.table.put(alertItem(record), condition)) return true;
    return (await this.table.get(alertKey(record.id)))?.receipt === record.receipt;
  }

  /** One consistent query. The alert sorts before its deliveries, so it is read first. */
  async read(id: string): Promise<Entry | undefined> {
    if (!isAlertId(id)) return undefined;
    let record: AlertRecord | undefined;
    const deliveries: DeliveryRecord[] = [];
    const followers: string[] = [];
    const values = { pk: partitionOf(id), prefix: prefixOf(id) };
    for await (const item of this.table.query({ where: '#pk = :pk AND begins_with(#sk, :prefix)', values })) {
      const kind = kindOf(item);
      if (kind === 'alert') record = recordOf(item) as AlertRecord;
      else if (kind === 'delivery') deliveries.push(deliveryOf(item));
      else if (kind === 'follower') followers.push(item.follower as string);
    }
    return record && { record, deliveries, followers };
  }

  /** The ids of the latest alerts with this sender and identifier, latest first. */
  async namesakes(name: Omit<Reference, 'sent'>): Promise<string[]> {
    const query = { where: '#pk = :pk', values: { pk: partitionOf(nameOf(name)) }, only: '#id' };
    const ids: string[] = [];
    let read = 0;
    for await (const item of this.table.query({ ...query, descending: true, pageSize: NAMESAKE_ITEMS })) {
      if (kindOf(item) === 'alert') ids.push(item.id as string);
      if (++read === NAMESAKE_ITEMS) break;
    }
    return ids;
  }

  /** Notes that `follower` references an alert, whether or not that has arrived. */
  async addFollower(id: string, { id: follower, keepUntil }: AlertRecord): Promise<void> {
    await this.table.put({ ...followerKey(id, follower), follower, ...ttlOf(keepUntil) });
  }

  /** An alert only ever moves from in force to superseded, and from either to cancelled. */
  async end(id: string, ending: Ending): Promise<void> {
    const when = `attribute_exists(#pk) AND (attribute_not_exists(#ended) OR #ended.#state = :superseded)`;
    await this.table.update(alertKey(id), 'SET #ended = :ending', {
      when,
      values: { ending, superseded: 'superseded' },
    });
  }

  /** Moves the alert from the sweeper's list to that of those in force, and gives its record as it is now. */
  async markRouted({ id, receipt }: AlertRecord, listedUntil: number): Promise<AlertRecord | undefined> {
    const item = await this.table.update(
      alertKey(id),
      'SET #routed = :yes, #timedList = :list, #timedAt = :listedUntil',
      {
        when: '#receipt = :receipt',
        values: { yes: true, list: shardOf(LISTS.inForce, id), listedUntil, receipt },
      },
    );
    return item && (recordOf(item) as AlertRecord);
  }
}
