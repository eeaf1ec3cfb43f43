// Takes in what a source offers: the urgent documents first, and the rest oldest first until the next poll is due.
import pMap from 'p-map';
import { SECOND } from '../../cap/time.ts';
import { sha256 } from '../../store/keys.ts';
import type { Job } from '../../store/sources.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import type { Batch, Loaded, Source } from '../source.ts';
import { takeDocuments, type Document, type Intake, type Run } from './documents.ts';
import { looksUrgent } from './looks-urgent.ts';
import { isNote, Unfetched } from './unfetched.ts';

/** So few documents are taken in within moments, so their order hardly matters. */
const A_FEW = 16;
/** For routine documents that were fetched ahead of their turn. */
const MOST_BYTES_KEPT = 32 * 1024 * 1024;

interface Task {
  job: Job;
  /** Keeps one backfill's marks apart from another's. */
  id?: string;
  /** When to stop, and leave the rest to the next run. */
  stopAt?: number;
}

/** Throws only if the table cannot be reached. */
export async function takeIn(
  gateway: Gateway,
  source: Source,
  { job, id = '', stopAt = Infinity }: Task,
  { offers, isPartial = false }: Pick<Batch, 'offers' | 'isPartial'>,
  signal: AbortSignal,
): Promise<Intake> {
  const { sources } = gateway.store;
  const done = isPartial && offers.length === 0 ? new Set<string>() : await sources.readDone(source.name, job);
  const unfetched = new Unfetched(gateway, source.name, done);
  const offered = new Map(offers.map((offer) => [sha256(id + offer.key), offer]));
  const due = [...offered]
    .filter(([mark]) => !done.has(mark) && unfetched.isDue(mark))
    .map(([mark, offer]): Document => ({ mark, offer }));
  const intake: Intake = { accepted: 0, duplicates: 0, setAside: 0, left: 0, failed: 0 };

  await takeUrgentFirst({ gateway, source, job, signal, unfetched, intake }, due, stopAt);

  const left = due.filter(({ outcome }) => outcome !== 'finished');
  intake.left = left.filter(({ mark }) => unfetched.noteOf(mark)?.state !== 'aside').length;
  if (source.withdraws) await unfetched.noteWaiting(left);
  if (!isPartial) {
    intake.setAside += await unfetched.reportWithdrawn(offered, done, signal);
    const stale = [...done].filter((mark) => !offered.has(mark) && !isNote(mark));
    await pMap(stale, (mark) => (signal.aborted ? undefined : sources.forgetDone(source.name, job, mark)), CONCURRENCY);
  }
  if (due.length > 0) gateway.log.info('source read', { source: source.name, job, ...intake });
  return intake;
}

async function takeUrgentFirst(run: Run, due: Document[], stopAt: number): Promise<void> {
  const { gateway, source, unfetched } = run;
  const inHalfAnInterval = (): number => gateway.now() + (source.everySeconds * SECOND) / 2;
  // However long the source took to answer, a run must make progress.
  const deadline = (): number => Math.max(stopAt, inHalfAnInterval());
  const listed = due.map((document) => ({
    document,
    isUrgent: looksUrgent(document.offer.listing),
    state: unfetched.noteOf(document.mark)?.state ?? 'new',
  }));
  const those = (test: (each: (typeof listed)[number]) => boolean): Document[] =>
    listed.filter((each) => !each.document.outcome && test(each)).map(({ document }) => document);
  const hasFailed = (state: string): boolean => state === 'failing' || state === 'aside';

  // 1. Documents that are listed as urgent.
  const urgent = those(({ isUrgent, state }) => isUrgent === true && !hasFailed(state));
  if (!(await takeDocuments(run, urgent, { until: deadline() }))) return;

  // 2. New documents whose listing does not say. Only a fetch can tell, and a warning is likeliest among the newest.
  let bytesKept = 0;
  const defers = (document: Document, alerts: Loaded[]): boolean => {
    if (alerts.some(({ bytes }) => looksUrgent(bytes) !== false)) return false;
    bytesKept += alerts.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (bytesKept <= MOST_BYTES_KEPT) document.alerts = alerts;
    return true;
  };
  const unknown = those(({ isUrgent, state }) => isUrgent === undefined && state === 'new');
  const until = inHalfAnInterval();
  while (unknown.length > 0 && bytesKept <= MOST_BYTES_KEPT && gateway.now() < until)
    await takeDocuments(run, unknown.splice(-A_FEW), { defers });

  // 3. A warning may be listed before it is published. Its second try must not wait for a backlog.
  if (those(({ state }) => !hasFailed(state)).length > A_FEW) {
    const failing = those(({ isUrgent, state }) => isUrgent !== false && state === 'failing');
    await takeDocuments(run, failing, { until, defers });
  }

  // 4. The rest. Documents that have failed go last, so that a link which hangs cannot use up every run.
  const rest = [...those(({ state }) => !hasFailed(state)), ...those(({ state }) => hasFailed(state))];
  await takeDocuments(run, rest, { until: deadline() });
}
