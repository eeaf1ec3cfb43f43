// One page of the gateway's own feed.
import pMap from 'p-map';
import type { Alert } from '../../cap/model.ts';
import { arrivalOf } from '../../store/keys.ts';
import type { AlertRecord } from '../../store/records.ts';
import type { Audience } from './audience.ts';
import { FeedView, RECENT } from './view.ts';
import type { Filter } from '../match.ts';
import { policyOf } from '../message-types.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import type { AlertState } from '../queries/listing.ts';

export interface FeedRequest {
  audience: Audience;
  filter: Filter;
  /** Also the earlier messages of each listed one's chain. */
  superseded: boolean;
  /** The `next` of the page before. */
  after?: string | undefined;
  limit: number;
}

export interface FeedItem {
  record: AlertRecord;
  alert: Alert;
  state: AlertState;
  /** Why the filter's place could not be worked out. */
  note: string | undefined;
}

export interface FeedPage {
  /** Newest first, as `write` gave them. */
  items: string[];
  /** When the latest of them arrived. */
  updatedAt: number | undefined;
  next: string | undefined;
}

interface Candidate {
  id: string;
  arrival: string;
}

/** Lambda allows a reply 6 MB, counted once the body has been made a JSON string. */
const MOST_BYTES = 4 * 1024 * 1024;
/** A page that has looked at this many gives what it has, so that no request runs for long. */
const MOST_CANDIDATES = 2000;

export const changedAt = ({ polledCopy, receivedAt }: AlertRecord): number => polledCopy?.replacedAt ?? receivedAt;

export async function readFeed(
  gateway: Gateway,
  request: FeedRequest,
  write: (item: FeedItem) => string | Promise<string>,
): Promise<FeedPage> {
  const view = new FeedView(gateway, request.audience);
  const candidates = (await candidatesFor(gateway, view, request)).filter(
    ({ arrival }) => arrival < (request.after ?? '~'),
  );
  const page: FeedPage = { items: [], updatedAt: undefined, next: undefined };
  let [bytes, last] = [0, ''];

  for (let start = 0; start < candidates.length; start += CONCURRENCY.concurrency) {
    if (start >= MOST_CANDIDATES) return { ...page, next: last };
    const batch = candidates.slice(start, start + CONCURRENCY.concurrency);
    const found = await pMap(batch, async ({ id, arrival }) => ({ arrival, item: await itemFor(view, id, request) }));
    for (const { arrival, item } of found) {
      if (item) {
        if (page.items.length === request.limit) return { ...page, next: last };
        const text = await write(item);
        bytes += Buffer.byteLength(JSON.stringify(text));
        if (bytes > MOST_BYTES && page.items.length > 0) return { ...page, next: last };
        page.items.push(text);
        page.updatedAt = Math.max(page.updatedAt ?? 0, changedAt(item.record));
      }
      last = arrival;
    }
  }
  return page;
}

/** The message, if some feed carries it for this audience. */
export async function carriedRecord(
  gateway: Gateway,
  audience: Audience,
  id: string,
): Promise<AlertRecord | undefined> {
  const view = new FeedView(gateway, audience);
  const entry = await view.read(id);
  return entry && ((await view.isCurrent(entry)) || (await view.isLink(entry))) ? entry.record : undefined;
}

/** Newest first. Read from the index by expiry, so what has expired costs nothing, unless it may be a link. */
async function candidatesFor({ store }: Gateway, view: FeedView, request: FeedRequest): Promise<Candidate[]> {
  const { now } = view;
  const arrivals = new Map<string, string>();
  const wanted = new Set<string>();
  const rows = store.lists.unexpired(request.superseded ? now - RECENT : now);
  for await (const { alertId, arrival, msgType, expiresAt, ended } of rows) {
    arrivals.set(alertId, arrival);
    const mayStand = !ended || (ended.state === 'superseded' && request.audience.kind === 'public');
    const mayBeCurrent = policyOf({ msgType }).isCancel
      ? arrival > arrivalOf(now - RECENT)
      : mayStand && expiresAt > now;
    if (mayBeCurrent || (ended && request.superseded)) wanted.add(alertId);
    // A Cancel is news for as long as its warning would have lasted, which may be after it has left the index.
    if (ended?.state === 'cancelled') wanted.add(ended.by);
  }
  const locate = async (id: string): Promise<Candidate> => ({
    id,
    arrival: arrivals.get(id) ?? arrivalOf((await view.read(id))?.record.receivedAt ?? 0, id),
  });
  return (await pMap(wanted, locate, CONCURRENCY)).sort((a, b) => (a.arrival < b.arrival ? 1 : -1));
}

async function itemFor(view: FeedView, id: string, { filter, superseded }: FeedRequest): Promise<FeedItem | undefined> {
  const entry = await view.read(id);
  if (!entry) return undefined;
  const isCurrent = await view.isCurrent(entry);
  if (!isCurrent && !(superseded && (await view.isLink(entry)))) return undefined;
  const match = await view.match(entry, filter);
  if (!match) return undefined;
  const { record } = entry;
  const state = policyOf(record).isCancel ? 'cancelled' : isCurrent ? 'active' : (record.ended?.state ?? 'superseded');
  return { record, alert: await view.alertOf(entry), state, note: match.note };
}
