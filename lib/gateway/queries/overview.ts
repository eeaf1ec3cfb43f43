import pMap from 'p-map';
import { MINUTE, SECOND } from '../../cap/time.ts';
import type { CheckRecord, HealthRecord } from '../../store/health.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { PollRecord } from '../../store/sources.ts';
import type { Store } from '../../store/store.ts';
import { deliveriesOf, isStored } from '../delivery/delivery.ts';
import { tally } from '../delivery/tally.ts';
import type { Destination } from '../destination.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';

export type Health = 'ok' | 'failing' | 'unknown';

/** By the latest answer. `unknown` until there has been one. */
export function healthOf({ lastSuccessAt, lastErrorAt }: HealthRecord): Health {
  if ((lastErrorAt ?? 0) > (lastSuccessAt ?? 0)) return 'failing';
  return lastSuccessAt === undefined ? 'unknown' : 'ok';
}

/** A poll may take this long, and a schedule may slip. */
const POLL_ALLOWANCE = 3 * MINUTE;

/** A poller that has stopped, or never ran, records no error, so its silence counts as one. */
export function withStall(
  record: PollRecord | undefined,
  everySeconds: number,
  now: number,
): HealthRecord & { stalled?: true } {
  if (!record) return { stalled: true, lastErrorAt: now, lastError: 'polling has stalled: no poll has begun' };
  if (healthOf(record) === 'failing') return record;
  const { lastSuccessAt, cursorAt } = record;
  const overdueAt = (lastSuccessAt ?? cursorAt) + 2 * everySeconds * SECOND + POLL_ALLOWANCE;
  if (now <= overdueAt) return record;
  const since = lastSuccessAt === undefined ? '' : ` since ${new Date(lastSuccessAt).toISOString()}`;
  return {
    stalled: true,
    lastSuccessAt,
    lastErrorAt: overdueAt,
    lastError: `polling has stalled: no poll has ended${since}`,
  };
}

export interface DestinationOverview extends HealthRecord {
  destination: Destination;
  check: CheckRecord | undefined;
  pending: number;
  held: number;
  needingAPerson: number;
  oldestPendingAt: number | undefined;
}

export async function overviewOfDestinations({ store, destinations }: Gateway): Promise<DestinationOverview[]> {
  const [pending, held, needingAPerson] = await Promise.all([
    tally(store.lists.deliveries('pending')).then((stored) => tally(unstoredDeliveries(store), stored)),
    tally(store.lists.deliveries('held')),
    tally(store.lists.needingAPerson()),
  ]);
  return Promise.all(
    [...destinations.values()].map(async (destination) => {
      const { name } = destination;
      const { check, ...sends } = await store.health.read(name);
      const { lastSuccessAt, lastErrorAt, lastError } = withCheck(sends, check);
      return {
        destination,
        check,
        lastSuccessAt,
        lastErrorAt,
        lastError,
        pending: pending.get(name)?.count ?? 0,
        held: held.get(name)?.count ?? 0,
        needingAPerson: needingAPerson.get(name)?.count ?? 0,
        oldestPendingAt: pending.get(name)?.oldest,
      };
    }),
  );
}

/** A check that found a problem counts as an error. One that logged in is a success only while no send has failed. */
function withCheck(sends: HealthRecord, check: CheckRecord | undefined): HealthRecord {
  const fault = check?.results.find(({ level }) => level === 'problem');
  if (check && fault)
    return check.at > (sends.lastErrorAt ?? 0) ? { ...sends, lastErrorAt: check.at, lastError: fault.message } : sends;
  const hasLoggedIn = check?.results.some(({ subject }) => subject === 'login');
  return check && hasLoggedIn && healthOf(sends) === 'unknown' ? { ...sends, lastSuccessAt: check.at } : sends;
}

/** The most unrouted alerts that one overview reads. In a flood the rest are counted once the sweeper has routed them. */
const MOST_UNROUTED = 100;

/** The pending deliveries whose items their workers have yet to create. */
async function* unstoredDeliveries({ lists, alerts }: Store): AsyncGenerator<DeliveryRecord> {
  const ids: string[] = [];
  for await (const { alertId } of lists.unrouted()) if (ids.push(alertId) === MOST_UNROUTED) break;
  for (const entry of await pMap(ids, (id) => alerts.read(id), CONCURRENCY))
    if (entry) yield* deliveriesOf(entry).filter((delivery) => !isStored(delivery));
}
