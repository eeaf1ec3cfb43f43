import { INDEXES, type IndexName } from './definition.ts';
import { LISTS, rowOf, type AlertRow, type DeliveryRow, type Row } from './items.ts';
import { arrivalOf, shardsOf } from './keys.ts';
import type { DeliveryState } from './delivery-record.ts';
import type { SetAside } from './sources.ts';
import type { Item, Query, Table } from './table.ts';

export interface Span {
  /** Arrived at this time or later. */
  since?: number | undefined;
  /** Comes after this `arrival` in the list, so arrived before it. */
  after?: string | undefined;
}

const PAGE_SIZE = 100;

/** The indexes, each read as one list. */
export class Lists {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  /** Deliveries to be woken, longest overdue first. The earlier release put its unrouted alerts here too. */
  due(now: number): AsyncGenerator<Row<AlertRow> | Row<DeliveryRow>, void> {
    return this.merged('timed', shardsOf(LISTS.due), { where: '#timedAt <= :now', values: { now } });
  }

  unrouted(span: Span = {}): AsyncGenerator<Row<AlertRow>, void> {
    return this.newestFirst('attention', LISTS.unrouted, span);
  }

  /** Destinations that are down. `dueAt` is the time of the next probe. */
  outages(): AsyncGenerator<Row<{ destination: string }>, void> {
    return this.merged('timed', [LISTS.outages], { where: '#timedAt > :never', values: { never: 0 } });
  }

  /** Alerts that have not expired, though they may have been superseded; and recent Cancels. */
  unexpired(now: number): AsyncGenerator<Row<AlertRow>, void> {
    return this.merged('timed', shardsOf(LISTS.inForce), { where: '#timedAt > :now', values: { now } });
  }

  blobsToRemove(now: number): AsyncGenerator<Row<{ blob: string }>, void> {
    return this.merged('timed', shardsOf(LISTS.blobs), { where: '#timedAt <= :now', values: { now } });
  }

  alerts(span: Span): AsyncGenerator<Row<AlertRow>, void> {
    return this.newestFirst('arrivals', LISTS.alerts, span);
  }

  deliveries(state: DeliveryState, span: Span = {}): AsyncGenerator<Row<DeliveryRow>, void> {
    return this.newestFirst('arrivals', LISTS.deliveries(state), span);
  }

  needingAPerson(span: Span = {}): AsyncGenerator<Row<DeliveryRow>, void> {
    return this.newestFirst('attention', LISTS.attention, span);
  }

  /** A destination's backlog, down to a rank: the most urgent first, and within a rank the oldest first. */
  async *backlog(destination: string, lastRank: number): AsyncGenerator<Row<DeliveryRow>, void> {
    const query = { where: '#arrival > :from', values: { from: '0' } };
    for (let rank = 1; rank <= lastRank; rank++)
      yield* this.merged('attention', [LISTS.backlog(destination, rank)], query);
  }

  setAside(source: string, span: Span = {}): AsyncGenerator<Row<SetAside>, void> {
    return this.newestFirst('arrivals', LISTS.setAside(source), span);
  }

  private async *newestFirst<Of>(
    index: IndexName,
    list: string,
    { since = 0, after = '~' }: Span,
  ): AsyncGenerator<Row<Of>, void> {
    const values = { from: arrivalOf(since), to: after };
    if (values.from > values.to) return;
    const query = { where: '#arrival BETWEEN :from AND :to', values, descending: true };
    for await (const row of this.merged<Of>(index, shardsOf(list), query)) if (row.arrival !== after) yield row;
  }

  /** Reads every shard of a list at once, and merges them in the order of the index's sort key. */
  private async *merged<Of>(index: IndexName, partitions: string[], query: Query): AsyncGenerator<Row<Of>, void> {
    const { partitionKey, sortKey } = INDEXES[index];
    const where = `#${partitionKey} = :shard AND ${query.where}`;
    const shards = await Promise.all(
      partitions.map(async (shard) => {
        const items = this.table.query({
          ...query,
          index,
          where,
          values: { ...query.values, shard },
          pageSize: PAGE_SIZE,
        });
        return { items, head: (await items.next()).value ?? undefined };
      }),
    );
    const comesFirst = (a: Item, b: Item): boolean =>
      (a[sortKey] as string | number) < (b[sortKey] as string | number) !== (query.descending ?? false);
    for (;;) {
      const next = shards.reduce((best, each) =>
        each.head && (!best.head || comesFirst(each.head, best.head)) ? each : best,
      );
      if (!next.head) return;
      yield rowOf<Of>(next.head);
      next.head = (await next.items.next()).value ?? undefined;
    }
  }
}
