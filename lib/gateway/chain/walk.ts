// Reading chains: which messages act on which. Nothing here writes.
import pMap from 'p-map';
import { warning, type Remark } from '../../cap/finding.ts';
import { instantOf } from '../../cap/time.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { CONCURRENCY } from '../gateway.ts';
import { policyOf, supersedes } from '../message-types.ts';

/** The most messages that one walk reads, and so the most that one message may reference. */
export const MAX_CHAIN = 1000;

/** Gives the entries with these ids, in the same order. */
export type Reader = (ids: string[]) => Promise<(Entry | undefined)[]>;

const oneByOne =
  (store: Store): Reader =>
  (ids) =>
    pMap(ids, (id) => store.alerts.read(id), CONCURRENCY);

export async function readStored(store: Store, id: string): Promise<Entry> {
  const entry = await store.alerts.read(id);
  if (!entry) throw new Error(`the alert ${id} is not in the table`);
  return entry;
}

/** Why a message has no authority over one that it references, if it has none. */
function whyPowerless(follower: AlertRecord, earlier: AlertRecord): string | undefined {
  const { origin, summary } = follower;
  if (!follower.references.some(({ id, authorised }) => id === earlier.id && authorised)) {
    return `${origin.name} may not speak for its sender`;
  }
  if (origin.kind === 'source' && !origin.authoritative && earlier.origin.kind === 'client') {
    return `a client posted it, and the source ${origin.name} is not authoritative`;
  }
  if (earlier.summary.status === 'Actual' && summary.status !== 'Actual') {
    return `it is Actual, and this message's status is ${summary.status}`;
  }
  return undefined;
}

/** Anyone may answer a message with an Ack or an Error. Only those with authority may supersede it. */
function isLinked(follower: AlertRecord, earlier: AlertRecord): boolean {
  return !supersedes(follower) || whyPowerless(follower, earlier) === undefined;
}

/** Whether a message that follows `follower` has `earlier` for an ancestor too. */
function carriesAncestry(follower: AlertRecord, earlier: AlertRecord): boolean {
  return policyOf(follower).passesOnAncestors === true && whyPowerless(follower, earlier) === undefined;
}

export interface Relatives {
  /** Oldest first. */
  entries: Entry[];
  /** Warnings about the links of the message that the walk started from. */
  remarks: Remark[];
}

/** Breadth first. `neighbours` names the ids to read, and `step` says whether one belongs, and whether to go on. */
async function walk(
  reader: Reader,
  start: Entry,
  neighbours: (from: Entry) => string[],
  step: (from: AlertRecord, to: AlertRecord) => 'follow' | 'stop' | 'ignore',
): Promise<{ entries: Entry[]; read: Map<string, Entry | undefined>; complete: boolean }> {
  const read = new Map<string, Entry | undefined>([[start.record.id, start]]);
  const found = new Map<string, Entry>();
  const followed = new Set([start]);
  let complete = true;
  for (let frontier = [start]; frontier.length > 0;) {
    const unread = [...new Set(frontier.flatMap(neighbours))].filter((id) => !read.has(id));
    const wanted = unread.slice(0, MAX_CHAIN + 1 - read.size);
    complete &&= wanted.length === unread.length;
    const entries = await reader(wanted);
    wanted.forEach((id, index) => read.set(id, entries[index]));

    const next: Entry[] = [];
    for (const from of frontier) {
      for (const id of neighbours(from)) {
        const to = read.get(id);
        const verdict = to && to !== start && !followed.has(to) ? step(from.record, to.record) : 'ignore';
        if (!to || verdict === 'ignore') continue;
        found.set(id, to);
        if (verdict === 'stop') continue;
        followed.add(to);
        next.push(to);
      }
    }
    frontier = next;
  }
  return { entries: oldestFirst([...found.values()]), read, complete };
}

const referencedIds = ({ record }: Entry): string[] => record.references.map(({ id }) => id);

/** What a message acts on: what it references, and their ancestors. Never a sibling. */
export async function ancestorsOf(store: Store, record: AlertRecord, reader = oneByOne(store)): Promise<Relatives> {
  const start = { record, deliveries: [], followers: [] };
  const { entries, read, complete } = await walk(reader, start, referencedIds, (from, to) =>
    (from === record ? isLinked : carriesAncestry)(from, to) ? 'follow' : 'ignore',
  );

  const remark = (code: string, message: string): Remark => warning(code, '/alert/references', message);
  const remarks = record.references.flatMap(({ id }) => {
    const earlier = read.get(id)?.record;
    if (!earlier) return [remark('chain.not-received', `the referenced ${id} is not here; it is linked if it arrives`)];
    const fault = isLinked(record, earlier) ? undefined : whyPowerless(record, earlier);
    return fault === undefined ? [] : [remark('chain.not-linked', `${id} is not superseded: ${fault}`)];
  });
  if (entries.some((entry) => referencedIds(entry).includes(record.id))) {
    remarks.push(remark('chain.circular', 'a message that this one follows references it in turn'));
  }
  if (!complete)
    remarks.push(remark('chain.too-long', `only the nearest ${MAX_CHAIN} messages of the chain are followed`));
  return { entries, remarks };
}

/** The messages that have this one among their ancestors. */
export async function descendantsOf(store: Store, entry: Entry): Promise<Entry[]> {
  const { entries } = await walk(
    oneByOne(store),
    entry,
    ({ followers }) => followers,
    (from, to) => {
      if (carriesAncestry(to, from)) return 'follow';
      return isLinked(to, from) ? 'stop' : 'ignore';
    },
  );
  return entries;
}

/** Every message that is linked to this one by any path, on other branches too, and the message itself. */
export async function wholeChainOf(store: Store, entry: Entry): Promise<Entry[]> {
  const links = (follower: AlertRecord, earlier: AlertRecord): boolean =>
    follower.references.some(({ id }) => id === earlier.id) && isLinked(follower, earlier);
  const { entries } = await walk(
    oneByOne(store),
    entry,
    (from) => [...referencedIds(from), ...from.followers],
    (from, to) => (links(from, to) || links(to, from) ? 'follow' : 'ignore'),
  );
  return oldestFirst([entry, ...entries]);
}

/** By `sent`, except that a message always comes after those it references: clocks differ, and seconds are long. */
function oldestFirst(entries: Entry[]): Entry[] {
  const waiting = new Map(entries.map((entry) => [entry.record.id, entry]));
  const ordered: Entry[] = [];
  const place = (entry: Entry | undefined): void => {
    if (!entry || !waiting.delete(entry.record.id)) return;
    for (const id of referencedIds(entry)) place(waiting.get(id));
    ordered.push(entry);
  };
  const sentAt = ({ record }: Entry): number => instantOf(record.summary.sent);
  entries.toSorted((a, b) => sentAt(a) - sentAt(b) || a.record.receivedAt - b.record.receivedAt).forEach(place);
  return ordered;
}
