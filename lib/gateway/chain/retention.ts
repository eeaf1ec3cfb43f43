// With `retentionDays`, every item is stamped with the time at which the table may remove it.
import pMap from 'p-map';
import { DAY } from '../../cap/time.ts';
import type { Entry } from '../../store/records.ts';
import { wholeChainOf } from './walk.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';

/** Nothing if everything is kept for ever. */
export function keptUntil({ retentionDays }: Gateway, from: number): number | undefined {
  return retentionDays && from + retentionDays * DAY;
}

/**
 * Sees that no message of a chain is removed while another is in force, and gives the entry as it then is.
 * Each is stamped for its own end, which nearly always does; only a chain that outlives that is stamped again.
 */
export async function keepChain(gateway: Gateway, entry: Entry, ancestors: readonly Entry[]): Promise<Entry> {
  if (gateway.retentionDays === undefined) return entry;
  const { store } = gateway;
  const line = [entry, ...ancestors];
  if (!branches(line) && !outlivesAStamp(line)) return entry;

  const chain = await wholeChainOf(store, entry);
  if (!outlivesAStamp(chain)) return entry;
  const keepUntil = endOf(chain) + gateway.retentionDays * DAY;
  const short = chain.filter((each) => goesBefore(keepUntil, each));
  await pMap(short, (each) => store.retention.extend(each, keepUntil), CONCURRENCY);
  return (await store.alerts.read(entry.record.id)) ?? entry;
}

/** Whether the chain has messages besides these, which may last longer, or be stamped sooner. */
function branches(line: readonly Entry[]): boolean {
  const ids = new Set(line.map(({ record }) => record.id));
  return line.some(({ followers }) => followers.some((id) => !ids.has(id)));
}

function outlivesAStamp(chain: readonly Entry[]): boolean {
  const safeFrom = endOf(chain) + DAY;
  return chain.some((each) => goesBefore(safeFrom, each));
}

const endOf = (chain: readonly Entry[]): number => Math.max(...chain.map(({ record }) => record.expiresAt));

const goesBefore = (time: number, { record: { keepUntil } }: Entry): boolean =>
  keepUntil !== undefined && keepUntil < time;
