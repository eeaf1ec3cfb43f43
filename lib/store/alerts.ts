import type { Reference } from '../cap/references.ts';
import { HOUR } from '../cap/time.ts';
import type { Content } from './content.ts';
import { deliveryOf } from './delivery-item.ts';
import { alertItem, LISTS, recordOf } from './items.ts';
import {
  alertKey,
  cancelledKey,
  followerKey,
  isAlertId,
  kindOf,
  nameOf,
  partitionOf,
  prefixOf,
  shardOf,
} from './keys.ts';
import type { AlertRecord, Ending, Entry } from './records.ts';
import { stampMarks } from './retention.ts';
import type { Condition, Item, Table } from './table.ts';

const NAMESAKE_ITEMS = 100;
const WITH_PREFIX = '#pk = :pk AND begins_with(#sk, :prefix)';
const MOST_LINEAGE = 32;

/** A Cancel stays in the list of alerts in force for at least this long, so that the feeds carry it. */
export const CANCEL_LISTED_FOR = 6 * HOUR;

function listedUntil({ summary, expiresAt, receivedAt }: AlertRecord): number {
  return summary.msgType === 'Cancel' ? Math.max(expiresAt, receivedAt + CANCEL_LISTED_FOR) : expiresAt;
}

/** The alerts among some items, each with what its `cancelled` item says of it. */
function recordsIn(items: readonly Item[]): AlertRecord[] {
  const cancels = new Map(items.filter((item) => kindOf(item) === 'cancelled').map((item) => [item.receipt, item.by]));
  return items
    .filter((item) => kindOf(item) === 'alert')
    .map((item) => {
      const [record, by] = [recordOf(item) as AlertRecord, cancels.get(item.receipt) as string | undefined];
      return by && record.ended?.state === 'superseded' ? { ...record, ended: { state: 'cancelled', by } } : record;
    });
}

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
    if (await this.table.put(alertItem(record, listedUntil(record)), condition)) return true;
    return (await this.table.get(alertKey(record.id)))?.receipt === record.receipt;
  }

  /** Replaces the stored document, to add a finding to it. */
  async amend({ id, receipt }: AlertRecord, document: Content): Promise<void> {
    const condition = { when: '#receipt = :receipt', values: { receipt, document } };
    await this.table.update(alertKey(id), 'SET #document = :document', condition);
  }

  /** One consistent query. The alert sorts before its deliveries, so it is read first. */
  async read(id: string): Promise<Entry | undefined> {
    if (!isAlertId(id)) return undefined;
    const items: Item[] = [];
    const values = { pk: partitionOf(id), prefix: prefixOf(id) };
    for await (const item of this.table.query({ where: WITH_PREFIX, values })) items.push(item);
    const [record] = recordsIn(items);
    const ofKind = (kind: string): Item[] => items.filter((item) => kindOf(item) === kind);
    const followers = ofKind('follower').map((item) => item.follower as string);
    return record && { record, deliveries: ofKind('delivery').map(deliveryOf), followers };
  }

  /** The ids of the messages that reference an alert, which need not have arrived. */
  async followersOf(id: string): Promise<string[]> {
    const { pk, sk: prefix } = followerKey(id, '');
    const ids: string[] = [];
    for await (const item of this.table.query({ where: WITH_PREFIX, values: { pk, prefix } }))
      ids.push(item.follower as string);
    return ids;
  }

  /** Those that exist, without their deliveries and followers, in no order. */
  async readRecords(ids: readonly string[]): Promise<AlertRecord[]> {
    return recordsIn(await this.table.getMany(ids.flatMap((id) => [alertKey(id), cancelledKey(id)])));
  }

  /** Whether a stored alert has no follower, no delivery, and no other alert with its sender and identifier. */
  async isAlone(id: string): Promise<boolean> {
    const query = { where: '#pk = :pk', values: { pk: partitionOf(id) }, only: '#id', pageSize: 2 };
    for await (const item of this.table.query(query)) if (item.id !== id) return false;
    return true;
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

  /** Notes, under each alert that these messages reference, that they do. That alert need not have arrived. */
  async addFollowers(followers: readonly AlertRecord[]): Promise<void> {
    const marksOf = ({ id: follower, references }: AlertRecord): Item[] =>
      [...new Set(references.map(({ id }) => id))].map((id) => ({ ...followerKey(id, follower), follower }));
    await this.table.putMany(followers.filter(({ keepUntil }) => keepUntil === undefined).flatMap(marksOf));
    for (const follower of followers)
      if (follower.keepUntil !== undefined) await stampMarks(this.table, follower, follower.keepUntil);
  }

  /**
   * An alert only ever moves from in force to superseded, and from either to cancelled. False if it is cancelled already,
   * or if this record is a polled copy that a client's post has replaced.
   */
  async end({ id, receipt }: AlertRecord, ending: Ending): Promise<boolean> {
    const when = `#receipt = :receipt AND (attribute_not_exists(#ended) OR #ended.#state = :superseded)`;
    const values = { receipt, ending, superseded: 'superseded' };
    return (await this.table.update(alertKey(id), 'SET #ended = :ending', { when, values })) !== undefined;
  }

  /**
   * Does what `end` does, for many superseded alerts in one request. A batch cannot update items, so each alert gets a
   * small item beside it, and its rows in the indexes go on saying "superseded". The item has no stamp, so this is
   * only for alerts that are kept for ever.
   */
  async cancelSuperseded(records: readonly AlertRecord[], by: string): Promise<void> {
    await this.table.putMany(records.map(({ id, receipt }) => ({ ...cancelledKey(id), by, receipt })));
  }

  /** Takes the alert off the sweeper's list, and gives its record as it is now. Nothing if it has been replaced. */
  markRouted(record: AlertRecord, ancestorIds: readonly string[] = []): Promise<AlertRecord | undefined> {
    const { id, receipt } = record;
    const lineage = ancestorIds.slice(-MOST_LINEAGE);
    // The earlier release stored an alert in another list until it was routed.
    const values = { receipt, lineage, list: shardOf(LISTS.inForce, id), until: listedUntil(record) };
    const change = `, #timedList = :list, #timedAt = :until${lineage.length > 0 ? ', #lineage = :lineage' : ''}`;
    return this.setRouted(id, change, { when: '#receipt = :receipt', values });
  }

  /** The same, for a worker that has not read the alert. Nothing if a client's post has replaced a polled copy. */
  markRoutedUnread(id: string): Promise<AlertRecord | undefined> {
    return this.setRouted(id, '', { when: 'attribute_exists(#pk) AND attribute_not_exists(#polledCopy)' });
  }

  private async setRouted(id: string, also: string, { when, values }: Condition): Promise<AlertRecord | undefined> {
    const change = `SET #routed = :yes${also} REMOVE #attentionList`;
    const item = await this.table.update(alertKey(id), change, { when, values: { ...values, yes: true } });
    return item && (recordOf(item) as AlertRecord);
  }
}
