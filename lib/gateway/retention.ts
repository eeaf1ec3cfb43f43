// With `retentionDays`, every item is stamped with the time at which the table may remove it.
import pMap from 'p-map';
import { DAY } from '../cap/time.ts';
import type { AlertRecord, Entry } from '../store/records.ts';
import { wholeChainOf } from './chain.ts';
import { CONCURRENCY, type Gateway } from './gateway.ts';

/** Nothing if everything is kept for ever. */
export function keptUntil({ retentionDays }: Gateway, from: number): number | undefined {
  return retentionDays && from + retentionDays * DAY;
}

/**
 * Sees that no message of a chain is removed while another is in force, and gives the entry as it then is.
 * Each is stamped for its own end, which nearly always does; only a chain that outlives that is stamped again.
 */
export async function keepChain(gateway: Gateway, entry: Entry, ancestors: readonly Entry[]): Promise<Entry> {
  const records = [entry, ...ancestors].map(({ record }) => record);
  const chainEnds = Math.max(...records.map(({ expiresAt }) => expiresAt));
  const keepUntil = keptUntil(gateway, chainEnds);
  const goesBefore = (time: number, { keepUntil: own }: AlertRecord): boolean => own !== undefined && own < time;
  if (keepUntil === undefined || !records.some((record) => goesBefore(chainEnds + DAY, record))) return entry;

  const { store } = gateway;
  const short = (await wholeChainOf(store, entry)).filter(({ record }) => goesBefore(keepUntil, record));
  await pMap(short, (each) => store.retention.extend(each, keepUntil), CONCURRENCY);
  return (await store.alerts.read(entry.record.id)) ?? entry;
}
