// Ending the messages that an Update or a Cancel supersedes.
import pMap from 'p-map';
import type { AlertRecord, Ending, Entry } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { policyOf, supersedes } from '../message-types.ts';
import { ancestorsOf, descendantsOf, readStored, type Reader, type Relatives } from './walk.ts';

/** Marks a message's ancestors as ended, and gives them so marked. They come without deliveries or followers. */
export async function supersedeAncestors(gateway: Gateway, record: AlertRecord): Promise<Relatives> {
  const { store } = gateway;
  const state = policyOf(record).ends;
  const linked = new Set<string>();
  for (;;) {
    const ancestors = await ancestorsOf(store, record, inBatches(store, record));
    if (!state) return ancestors;
    const records = ancestors.entries.map((entry) => entry.record);
    // A crash may have kept an ancestor from leaving its follower marks. A message that arrives later needs them.
    const unlinked = records.filter(
      ({ id, routed, references }) => !routed && references.length > 0 && !linked.has(id),
    );
    if (unlinked.length > 0) {
      await store.alerts.addFollowers(unlinked);
      for (const { id } of unlinked) linked.add(id);
      continue;
    }
    const ending = { state, by: record.id };
    const unended = records.filter(({ ended }) => ended?.state !== 'cancelled' && ended?.state !== state);
    // A client's post may have replaced a polled copy, and this message may have no authority over the client's alert.
    if (!(await end(gateway, unended, ending))) continue;
    for (const each of unended) each.ended = ending;
    return ancestors;
  }
}

/**
 * Gives an alert as its successors leave it. Until it is routed, an alert that came after its successor, or that took a
 * polled copy's place, has that successor's follower mark and has not been ended.
 */
export async function endedBySuccessors(gateway: Gateway, entry: Entry): Promise<Entry> {
  const { record, followers } = entry;
  if (record.routed || record.ended || followers.length === 0 || policyOf(record).isCancel) return entry;
  for (const successor of await descendantsOf(gateway.store, entry))
    if (supersedes(successor.record)) await supersedeAncestors(gateway, successor.record);
  return readStored(gateway.store, record.id);
}

/** False if one of the records has changed since it was read. */
async function end({ store, log }: Gateway, records: readonly AlertRecord[], ending: Ending): Promise<boolean> {
  // The feeds find a Cancel through the index row of the warning that lasts longest, so that row must be updated.
  const inForceUntil = Math.max(...records.filter(({ ended }) => !ended).map(({ expiresAt }) => expiresAt));
  const inBulk = records.filter(({ ended, expiresAt, keepUntil }) => ended && expiresAt <= inForceUntil && !keepUntil);
  const singly = records.filter((each) => !inBulk.includes(each));
  const written = await pMap(singly, (record) => store.alerts.end(record, ending), CONCURRENCY);
  await store.alerts.cancelSuperseded(inBulk, ending.by);
  for (const { id } of [...singly.filter((_, index) => written[index]), ...inBulk])
    log.info(`alert ${ending.state}`, { alertId: id, by: ending.by });
  return written.every(Boolean);
}

/** Reads ahead along each record's `lineage`, so that a long chain takes a few requests, not one for each message. */
function inBatches({ alerts }: Store, start: AlertRecord): Reader {
  const known = new Map<string, AlertRecord | undefined>();
  let hints = start.lineage ?? [];
  return async (ids) => {
    if (ids.some((id) => !known.has(id))) {
      const wanted = [...new Set([...ids, ...hints])].filter((id) => !known.has(id));
      const records = await alerts.readRecords(wanted);
      for (const id of wanted) known.set(id, undefined);
      for (const record of records) known.set(record.id, record);
      hints = records.flatMap(({ lineage = [] }) => lineage);
    }
    return ids.map((id) => known.get(id)).map((record) => record && { record, deliveries: [], followers: [] });
  };
}
