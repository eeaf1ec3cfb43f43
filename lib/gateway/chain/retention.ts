// With `retentionDays`, every item is stamped with the time at which the table may remove it.
import pMap from 'p-map';
import { DAY } from '../../cap/time.ts';
import type { Entry } from '../../store/records.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { readStored, wholeChainOf } from './walk.ts';

/** Nothing if everything is kept for ever. */
export function keptUntil({ retentionDays }: Gateway, from: number): number | undefined {
  return retentionDays && from + retentionDays * DAY;
}

/**
 * Sees that no message of a chain is removed while another is in force. Each message is stamped for its own end, which
 * is nearly always enough. Only a chain that outlives one of those stamps is stamped again.
 */
export async function keepChain(gateway: Gateway, id: string): Promise<void> {
  if (gateway.retentionDays === undefined) return;
  const chain = await wholeChainOf(gateway.store, await readStored(gateway.store, id));
  const end = Math.max(...chain.map(({ record }) => record.expiresAt));
  const isOutlived = chain.some(({ record }) => goesBefore(end + DAY, record));
  const until = isOutlived ? end + gateway.retentionDays * DAY : 0;
  await pMap(chain, (entry) => keepEntry(gateway, entry, until), CONCURRENCY);
}

/** Stamps an alert for at least `until`, and each of its deliveries for as long as the alert. */
export async function keepEntry(gateway: Gateway, entry: Entry, until = 0): Promise<void> {
  const keepUntil = Math.max(entry.record.keepUntil ?? 0, until);
  if (![entry.record, ...entry.deliveries].some((each) => goesBefore(keepUntil, each))) return;
  await gateway.store.retention.extend(entry, keepUntil);
  // A delivery may have been created meanwhile, with the old stamp.
  const latest = await gateway.store.alerts.read(entry.record.id);
  if (latest) await keepEntry(gateway, latest);
}

function goesBefore(time: number, { keepUntil }: { keepUntil?: number | undefined }): boolean {
  return keepUntil !== undefined && keepUntil < time;
}
