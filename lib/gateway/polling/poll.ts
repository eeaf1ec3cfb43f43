// Reading sources. There is no lease: each step can be repeated, so two polls at once only do some work twice.
import { randomUUID } from 'node:crypto';
import { shorten } from '../../cap/finding.ts';
import type { BackfillRecord } from '../../store/sources.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { takeIn, type Intake } from './intake.ts';
import type { BackfillBy, Source } from '../source.ts';

const shortMessageOf = (fault: unknown): string => shorten(messageOf(fault), 1000);

/** A source that cannot be read is recorded as failing, and that is all. It takes no more once `signal` aborts. */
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
  const intake = await takeIn(gateway, source, { job: 'poll' }, batch, signal);
  if (intake.left === 0 && 'cursor' in batch) await sources.moveCursor(name, batch.cursor, cursorAt, startedAt);
  else {
    const amended = batch.amendedCursor?.();
    if (amended !== undefined) await sources.moveCursor(name, amended, cursorAt, cursorAt);
  }
  const fault = 'shortfall' in batch ? shortMessageOf(batch.shortfall) : intake.fault;
  if ('shortfall' in batch) gateway.log.warn('source not read in full', { source: name, cause: fault });
  // A source that gave nothing says nothing of its backlog.
  const backlog = fault !== undefined && batch.isPartial && batch.offers.length === 0 ? undefined : intake.left;
  await sources.recordRun(name, gateway.now(), backlog, fault);
  if (fault === undefined) gateway.meter?.record('Polls', 1, { source: name });
  return intake;
}

/** Only records it: the next run of the poll function does the work, which may take longer than a request can. */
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

/** Goes on with the backfill that was asked for, if there is one. It leaves the cursor alone. */
export async function backfill(gateway: Gateway, source: Source, signal: AbortSignal): Promise<Intake | undefined> {
  const { sources } = gateway.store;
  const record = await sources.readBackfill(source.name);
  if (!record || record.finishedAt !== undefined || !source.readSince) return undefined;

  const offers = await source.readSince(record.since, record.by, signal).catch(shortMessageOf);
  if (typeof offers === 'string') {
    // Somebody asked for it and is told. To go on asking for what may be far too much would only burden the source.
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
