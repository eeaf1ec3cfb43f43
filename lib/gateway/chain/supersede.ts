import pMap from 'p-map';
import type { AlertRecord, Ending, Entry } from '../../store/records.ts';
import { ancestorsOf, supersedes, whySuperseded, type Relatives } from './walk.ts';
import { finished, isInFlight, isOpen } from '../delivery/state.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { saveDelivery } from '../delivery/commit.ts';

/**
 * Ends a message's ancestors, and gives them as they were *after* they were ended.
 *
 * That order is what keeps deliveries in order without transactions. We write our mark, then read their leases; a
 * worker writes its lease, then reads the mark. So either it sees the mark and sends nothing, or we see the lease.
 */
export async function supersedeAncestors(gateway: Gateway, record: AlertRecord): Promise<Relatives> {
  const { store } = gateway;
  const ending: Ending = { state: record.summary.msgType === 'Cancel' ? 'cancelled' : 'superseded', by: record.id };
  const needsEnding = ({ record: { ended } }: Entry): boolean =>
    ended?.state !== 'cancelled' && ended?.state !== ending.state;

  const written = new Set<string>();
  for (;;) {
    const ancestors = await ancestorsOf(store, record);
    if (!supersedes(record.summary)) return ancestors;
    const unended = ancestors.entries.filter(needsEnding);
    const unmarked = unmarkedLinks(record, ancestors.entries, written);
    if (unended.length + unmarked.length === 0) {
      await pMap(ancestors.entries, (entry) => skipSuperseded(gateway, entry), CONCURRENCY);
      return ancestors;
    }
    await pMap(unmarked, ({ id, follower }) => store.alerts.addFollower(id, follower), CONCURRENCY);
    for (const link of unmarked) written.add(nameOf(link));
    await pMap(unended, (entry) => store.alerts.end(entry.record.id, ending), CONCURRENCY);
    for (const entry of unended) gateway.log.info(`alert ${ending.state}`, { alertId: entry.record.id, by: record.id });
  }
}

interface Link {
  id: string;
  follower: AlertRecord;
}

const nameOf = ({ id, follower }: Link): string => `${follower.id} ${id}`;

/**
 * The links whose marks a crash may have left unwritten. An earlier Cancel needs them, to see that a successor has gone
 * out, and so does a message that has yet to arrive. A mark on that one cannot be read, so it is written to be sure.
 */
function unmarkedLinks(record: AlertRecord, ancestors: readonly Entry[], written: ReadonlySet<string>): Link[] {
  const followersOf = new Map(ancestors.map((entry) => [entry.record.id, new Set(entry.followers)]));
  // Whoever routes `record` has left its own marks already.
  const isMarked = (link: Link): boolean =>
    followersOf.get(link.id)?.has(link.follower.id) ?? (link.follower === record || written.has(nameOf(link)));
  return [record, ...ancestors.map((entry) => entry.record)]
    .filter(({ routed }) => !routed)
    .flatMap((follower) => follower.references.map(({ id }) => ({ id, follower })))
    .filter((link) => !isMarked(link));
}

/** Shows at once that an ended alert's waiting deliveries are over. Without this, a worker would find so later. */
export async function skipSuperseded(
  gateway: Gateway,
  { record, deliveries }: Omit<Entry, 'followers'>,
): Promise<void> {
  const reason = whySuperseded(record);
  if (reason === undefined) return;
  const now = gateway.now();
  const waiting = deliveries.filter((delivery) => isOpen(delivery) && !isInFlight(delivery, now));
  await Promise.all(waiting.map((delivery) => saveDelivery(gateway, finished(delivery, now, 'skipped', reason))));
}
