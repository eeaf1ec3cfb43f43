// The table removes items by their TTL. Blobs have none, so each has an item that says when it is to go.
import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import { DAY } from '../cap/time.ts';
import type { Content } from './content.ts';
import type { BlobStore } from './contents.ts';
import { TTL_ATTRIBUTE } from './definition.ts';
import type { DeliveryRecord } from './delivery-record.ts';
import { LISTS, ttlOf } from './items.ts';
import { alertKey, deliveryKey, followerKey, shardOf, type Key } from './keys.ts';
import type { AlertRecord, Entry } from './records.ts';
import type { Item, Table } from './table.ts';

/** DynamoDB may take some days to remove an item, and until then its blob must be there. */
const BLOB_GRACE = 7 * DAY;

const blobKey = (blob: string): Key => ({ pk: `blob#${blob}`, sk: 'blob' });

/**
 * Writes a message's follower marks with this stamp, unless they have a later one. A plain put would not do: its writer
 * may have read the message before the chain was stamped again.
 */
export async function stampMarks(
  table: Table,
  { id: follower, references }: AlertRecord,
  keepUntil: number,
): Promise<void> {
  const stamp = ({ id }: { id: string }): Promise<unknown> =>
    table.update(
      followerKey(id, follower),
      `SET #follower = :follower, #keepUntil = :keepUntil, #${TTL_ATTRIBUTE} = :ttl`,
      {
        when: 'attribute_not_exists(#pk) OR #keepUntil < :keepUntil',
        values: { follower, keepUntil, ttl: ttlOf(keepUntil)[TTL_ATTRIBUTE] },
      },
    );
  await pMap(references, stamp, { concurrency: 16 });
}

export class Retention {
  private readonly table: Table;
  private readonly blobs: BlobStore;

  constructor(table: Table, blobs: BlobStore) {
    this.table = table;
    this.blobs = blobs;
  }

  /** Stamps all that belongs to an alert. The alert goes last, so that a crash leaves it to be done again. */
  async extend({ record, deliveries }: Omit<Entry, 'followers'>, keepUntil: number): Promise<void> {
    const stamp = (key: Key, also = ''): Promise<Item | undefined> =>
      this.table.update(key, `SET #keepUntil = :keepUntil, #${TTL_ATTRIBUTE} = :ttl${also}`, {
        when: '#keepUntil < :keepUntil',
        values: { keepUntil, ttl: ttlOf(keepUntil)[TTL_ATTRIBUTE], revision: randomUUID() },
      });
    const stampDelivery = async ({ destination, payload }: DeliveryRecord): Promise<void> => {
      // With a new revision, a worker that holds the delivery has to read it again, and cannot save the old stamp.
      const item = await stamp(deliveryKey(record.id, destination), ', #revision = :revision');
      await this.keepBlobs([item ? (item.payload as Content | undefined) : payload], keepUntil);
    };
    await Promise.all([
      ...deliveries.map(stampDelivery),
      stampMarks(this.table, record, keepUntil),
      this.keepBlobs([record.document, record.polledCopy?.document], keepUntil),
    ]);
    await stamp(alertKey(record.id));
  }

  /** Makes no request for content that is in its item, or that is kept for ever. */
  async keepBlobs(contents: readonly (Content | undefined)[], keepUntil: number | undefined): Promise<void> {
    if (keepUntil === undefined) return;
    const keep = (blob: string): Promise<unknown> =>
      this.table.update(blobKey(blob), 'SET #row = :row, #timedList = :list, #timedAt = :at', {
        when: 'attribute_not_exists(#timedAt) OR #timedAt < :at',
        values: { row: { blob }, list: shardOf(LISTS.blobs, blob), at: keepUntil + BLOB_GRACE },
      });
    await Promise.all(contents.flatMap((content) => (content && 'blob' in content ? keep(content.blob) : [])));
  }

  /** Unless it has been given longer since the index listed it. */
  async removeBlob(blob: string, now: number): Promise<void> {
    const item = await this.table.get(blobKey(blob));
    if (!item || (item.timedAt as number) > now) return;
    await this.blobs.delete(blob);
    await this.table.delete(blobKey(blob));
  }
}
