import pMap from 'p-map';
import type { MsgType } from '../../cap/model.ts';
import type { AlertRow, DeliveryRow, Row } from '../../store/items.ts';
import { arrivalOf } from '../../store/keys.ts';
import type { Span } from '../../store/lists.ts';
import type { DeliveryState } from '../../store/delivery-record.ts';
import type { Ending, Entry } from '../../store/records.ts';
import { deliveriesOf } from '../delivery/delivery.ts';
import { policyOf } from '../message-types.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';

export const ALERT_STATES = ['active', 'superseded', 'cancelled', 'expired'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

/** A Cancel is itself `cancelled`, so that it never shows among the warnings in force. */
export function stateOf(
  alert: { msgType: MsgType; expiresAt: number; ended?: Ending | undefined },
  now: number,
): AlertState {
  if (policyOf(alert).isCancel) return 'cancelled';
  return alert.ended?.state ?? (now >= alert.expiresAt ? 'expired' : 'active');
}

export interface Search extends Span {
  state?: AlertState | undefined;
  sender?: string | undefined;
  /** A SAME code, or the text of `event`, in any letter case. */
  event?: string | undefined;
  delivery?: DeliveryState | undefined;
  needsPerson?: boolean | undefined;
  limit: number;
}

/** A search that has read this many rows gives what it has, with a cursor, so that no request runs for long. */
const MOST_ROWS = 5000;
/** The same, for rows that only the alert itself can answer for, at one request each. */
const MOST_READS = 500;

/** Newest first. `next` is the `after` of the next page, if there may be one. */
export async function listAlerts(
  gateway: Gateway,
  search: Search,
): Promise<{ entries: Entry[]; next: string | undefined }> {
  const now = gateway.now();
  const entries: Entry[] = [];
  let batch: string[] = [];
  let [rows, reads] = [0, 0];
  const readBatch = async (): Promise<void> => {
    const read = await pMap(batch, (id) => gateway.store.alerts.read(id), CONCURRENCY);
    entries.push(...read.filter((entry) => entry !== undefined).filter((entry) => entryFits(entry, search, now)));
    reads += batch.length;
    batch = [];
  };

  let last: string | undefined;
  for await (const row of rowsFor(gateway, search, now)) {
    if (row.arrival === last) continue;
    if (entries.length + batch.length === search.limit) await readBatch();
    if (entries.length === search.limit || rows++ === MOST_ROWS || reads >= MOST_READS) {
      await readBatch();
      return { entries, next: last };
    }
    last = row.arrival;
    // The row of a superseded alert is not updated when its chain is cancelled.
    const mayBeCancelled = search.state === 'cancelled' && row.ended !== undefined;
    if (row.destination !== undefined || alertFits(row, mayBeCancelled ? { ...search, state: undefined } : search, now))
      batch.push(row.alertId);
  }
  await readBatch();
  return { entries, next: undefined };
}

/** Reads the shortest list that holds every answer. */
async function* rowsFor(
  { store: { lists } }: Gateway,
  search: Search,
  now: number,
): AsyncGenerator<Row<AlertRow> | Row<DeliveryRow>> {
  if (search.needsPerson) yield* lists.needingAPerson(search);
  else if (search.delivery === 'pending')
    yield* newestFirst(lists.deliveries('pending', search), lists.unrouted(search));
  else if (search.delivery) yield* lists.deliveries(search.delivery, search);
  else if (search.state !== 'active') yield* lists.alerts(search);
  else {
    const [from, to] = [arrivalOf(search.since ?? 0), search.after ?? '~'];
    const rows: Row<AlertRow>[] = [];
    for await (const row of lists.unexpired(now)) if (row.arrival >= from && row.arrival < to) rows.push(row);
    yield* rows.sort((a, b) => (a.arrival < b.arrival ? 1 : -1));
  }
}

/** Merges two lists. The pending deliveries of an unrouted alert may have no rows of their own yet. */
async function* newestFirst<A, B>(
  first: AsyncGenerator<Row<A>, void>,
  second: AsyncGenerator<Row<B>, void>,
): AsyncGenerator<Row<A> | Row<B>> {
  let other = (await second.next()).value;
  for await (const row of first) {
    for (; other && other.arrival > row.arrival; other = (await second.next()).value) yield other;
    yield row;
  }
  if (other) yield other;
  yield* second;
}

function alertFits(
  alert: Omit<AlertRow, 'alertId'> & { ended?: Ending | undefined },
  { state, sender, event }: Search,
  now: number,
): boolean {
  const wanted = event?.toUpperCase();
  return (
    (state === undefined || stateOf(alert, now) === state) &&
    (sender === undefined || alert.sender === sender) &&
    (wanted === undefined || alert.eventCodes.includes(wanted) || alert.event?.toUpperCase() === wanted)
  );
}

/** An index may be a moment behind, so the alert itself has the last word. */
function entryFits(entry: Entry, search: Search, now: number): boolean {
  const deliveries = deliveriesOf(entry);
  return (
    alertFits({ ...entry.record, ...entry.record.summary }, search, now) &&
    (search.delivery === undefined || deliveries.some(({ state }) => state === search.delivery)) &&
    (search.needsPerson === undefined || deliveries.some(({ needsPerson }) => needsPerson) === search.needsPerson)
  );
}
