// Reads a source. A poll takes no lease: each step can be repeated, so two polls at once only do some work twice.
import { randomUUID } from 'node:crypto';
import { shorten } from '../../cap/finding.ts';
import { SECOND } from '../../cap/time.ts';
import type { BackfillRecord } from '../../store/sources.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import type { BackfillBy, Source } from '../source.ts';
import type { Intake } from './documents.ts';
import { takeIn } from './intake.ts';

/** A poll with a backlog stops after this share of its interval, so that the next poll starts on time. */
const SHARE_OF_INTERVAL = 0.9;

const shortMessageOf = (fault: unknown): string => shorten(messageOf(fault), 1000);

/** Records a source that cannot be read as failing, and does not throw for that. Stops when `signal` aborts. */
export async function poll(gateway: Gateway, source: Source, signal: AbortSignal): Promise<Intake | undefined> {
  const { sources } = gateway.store;
  const { name } = source;
  const startedAt = gateway.now();
  const { cursor, cursorAt } = (await sources.read(name)) ?? (await sources.begin(name, startedAt));

  const age = Math.max(startedAt - cursorAt, 0);
  const batch = await source.read({ cursor, age, now: startedAt }, signal).catch(shortMessageOf);
  if (typeof batch === 'string') {
    gateway.log.warn('source not read', { source: name, cause: batch });
    await sources.recordRun(name, gateway.now(), undefined, batch);
    return undefined;
  }
  const stopAt = startedAt + source.everySeconds * SECOND * SHARE_OF_INTERVAL;
  const intake = await takeIn(gateway, source, { job: 'poll', stopAt }, batch, signal);
  if (intake.left === 0 && 'cursor' in batch) await sources.moveCursor(name, batch.cursor, cursorAt, startedAt);
  else {
    const amended = batch.amendedCursor?.();
    if (amended !== undefined) await sources.moveCursor(name, amended, cursorAt, cursorAt);
  }
  const fault = 'shortfall' in batch ? shortMessageOf(batch.shortfall) : intake.fault;
  if ('shortfall' in batch) gateway.log.warn('source not read in full', { source: name, cause: fault });
  // If the source could not be read at all, its backlog is unknown, and the last count stands.
  const backlog = fault !== undefined && batch.isPartial && batch.offers.length === 0 ? undefined : intake.left;
  await sources.recordRun(name, gateway.now(), backlog, fault);
  if (fault === undefined) gateway.meter?.record('Polls', 1, { source: name });
  return intake;
}

/** Only records the request. The poll function does the work, which may take longer than an HTTP request can. */
export async function requestBackfill(
  gateway: Gateway,
  source: Source,
  request: { since: number; by: BackfillBy; requestedBy: string },
): Promise<BackfillRecord> {
  const none = { accepted: 0, duplicates: 0, setAside: 0 };
  const record = { ...request, ...none, id: randomUUID(), requestedAt: gateway.now() };
  await gateway.store.sources.requestBackfill(source.name, record);
  gateway.log.info('backfill requested', { source: source.name, ...request });
  return record;
}

/** Continues the requested backfill, if there is one. A backfill never moves the cursor. */
export async function backfill(gateway: Gateway, source: Source, signal: AbortSignal): Promise<Intake | undefined> {
  const { sources } = gateway.store;
  const record = await sources.readBackfill(source.name);
  if (!record || record.finishedAt !== undefined || !source.readSince) return undefined;

  const offers = await source.readSince(record.since, record.by, signal).catch(shortMessageOf);
  if (typeof offers === 'string') {
    // The operator sees the error. The request may be too large for the source, so it is not repeated.
    await sources.updateBackfill(source.name, { ...record, lastError: offers, finishedAt: gateway.now() });
    return undefined;
  }
  const intake = await takeIn(gateway, source, { job: 'backfill', id: record.id }, { offers }, signal);
  await sources.updateBackfill(source.name, {
    ...record,
    accepted: record.accepted + intake.accepted,
    duplicates: record.duplicates + intake.duplicates,
    setAside: record.setAside + intake.setAside,
    lastError: intake.fault,
    finishedAt: intake.left > intake.failed ? undefined : gateway.now(),
  });
  return intake;
}
