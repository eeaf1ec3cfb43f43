// Admitting what a source offers, one document at a time, so that a run may stop anywhere and the next go on.
import pMap, { pMapIterable } from 'p-map';
import { shorten } from '../../cap/finding.ts';
import { MINUTE } from '../../cap/time.ts';
import { placing } from '../../cap/wrapper/place.ts';
import { sha256 } from '../../store/keys.ts';
import type { Job, Tally } from '../../store/sources.ts';
import { admit } from '../ingest/admit.ts';
import { CONCURRENCY, messageOf, type Gateway } from '../gateway.ts';
import { setAside } from './set-aside.ts';
import { Postponed, Unobtainable, type Batch, type Loaded, type Offer, type Source } from '../source.ts';
import { isNote, PATIENCE, Unread } from './unfetched.ts';

export interface Intake extends Tally {
  /** Neither stored nor set aside yet, those that failed among them. */
  left: number;
  failed: number;
  /** Why the first of them failed. */
  fault?: string | undefined;
}

/** Few enough to be polite to a source, and to hold in memory. */
const LOADING = { concurrency: 4, backpressure: 8 };

interface Run {
  gateway: Gateway;
  source: Source;
  job: Job;
  unread: Unread;
  intake: Intake;
}

type Fetched = { mark: string; offer: Offer } & ({ alerts: Loaded[] } | { fault: unknown });

/** In the order given. Throws only if the table cannot be reached. A run's `id` keeps its marks apart from others'. */
export async function takeIn(
  gateway: Gateway,
  source: Source,
  { job, id = '' }: { job: Job; id?: string },
  { offers, isPartial = false }: Pick<Batch, 'offers' | 'isPartial'>,
  signal: AbortSignal,
): Promise<Intake> {
  const { sources } = gateway.store;
  const done = isPartial && offers.length === 0 ? new Set<string>() : await sources.readDone(source.name, job);
  const unread = new Unread(gateway, source.name, done);
  const offered = new Map(offers.map((offer) => [sha256(id + offer.key), offer]));
  // Those that have failed go last, so that one which hangs cannot use up every run.
  const hasFailed = ([mark]: [string, Offer]): number =>
    Number((unread.noteOf(mark)?.state ?? 'waiting') !== 'waiting');
  const due = [...offered].filter(([mark]) => !done.has(mark) && unread.isDue(mark));
  const waiting = new Map(due.toSorted((a, b) => hasFailed(a) - hasFailed(b)));
  const intake: Intake = { accepted: 0, duplicates: 0, setAside: 0, left: 0, failed: 0 };

  await takeEach({ gateway, source, job, unread, intake }, waiting, signal);
  intake.left = [...waiting.keys()].filter((mark) => unread.noteOf(mark)?.state !== 'aside').length;
  if (source.withdraws) {
    const unnoted = [...waiting].filter(([mark]) => !unread.noteOf(mark));
    await pMap(unnoted, ([mark, offer]) => unread.note(mark, offer, 'waiting'), CONCURRENCY);
  }
  if (!isPartial) {
    intake.setAside += await unread.reportWithdrawn(offered, done, signal);
    const stale = [...done].filter((mark) => !offered.has(mark) && !isNote(mark));
    await pMap(stale, (mark) => (signal.aborted ? undefined : sources.forgetDone(source.name, job, mark)), CONCURRENCY);
  }
  if (due.length > 0) gateway.log.info('source read', { source: source.name, job, ...intake });
  return intake;
}

/** Takes out of `waiting` each that is done. */
async function takeEach(run: Run, waiting: Map<string, Offer>, signal: AbortSignal): Promise<void> {
  const { gateway, source, job, unread } = run;
  const hasEnded = (): boolean => signal.aborted;
  const load = async ([mark, offer]: [string, Offer]): Promise<Fetched> => {
    try {
      if (hasEnded()) throw new Postponed('the run is out of time');
      const loaded = await offer.load(signal);
      return { mark, offer, alerts: Array.isArray(loaded) ? loaded : [{ bytes: loaded }] };
    } catch (fault) {
      return { mark, offer, fault };
    }
  };
  for await (const fetched of pMapIterable([...waiting], load, LOADING)) {
    const { mark, offer } = fetched;
    if (hasEnded() && ('alerts' in fetched || fetched.fault instanceof Postponed)) break;
    try {
      if ('alerts' in fetched) for (const alert of fetched.alerts) run.intake[await takeOne(run, offer, alert)]++;
      else if (!(await isGivenUp(run, mark, offer, fetched.fault))) continue;
      await gateway.store.sources.markDone(source.name, job, mark);
      await unread.forget(mark);
      waiting.delete(mark);
    } catch (fault) {
      // If the table answers, the fault is this document's alone: it is tried at the next run, and holds up no other.
      await gateway.store.ping();
      recordFailure(run, offer, 'stored', fault);
    }
  }
}

function recordFailure({ gateway, source, intake }: Run, { label }: Offer, step: string, fault: unknown): void {
  intake.failed++;
  intake.fault ??= shorten(`${label} was not ${step}: ${messageOf(fault)}`, 1000);
  gateway.log.error(`alert not ${step}`, { from: source.name, label, cause: messageOf(fault) });
}

/** Deals with a document that could not be loaded, and says whether that is the end of it. */
async function isGivenUp(run: Run, mark: string, offer: Offer, fault: unknown): Promise<boolean> {
  const { gateway, source, unread, intake } = run;
  const keep = async (detail: string): Promise<void> => {
    await setAside(gateway, source.name, {
      label: offer.label,
      detail,
      bytes: offer.listing ?? Buffer.from(offer.label),
    });
    intake.setAside++;
  };
  if (fault instanceof Unobtainable) return keep(fault.message).then(() => true);
  if (fault instanceof Postponed) {
    intake.fault ??= fault.message;
    return false;
  }
  const { state = 'waiting', at = 0 } = unread.noteOf(mark) ?? {};
  if (state === 'waiting' || (state === 'failing' && gateway.now() - at < PATIENCE)) {
    if (state === 'waiting' && source.withdraws) await unread.note(mark, offer, 'failing');
    recordFailure(run, offer, 'fetched', fault);
    return false;
  }
  const later = 'It is tried now and then for as long as it is listed';
  if (state === 'failing') await keep(`not fetched in ${PATIENCE / MINUTE} minutes: ${messageOf(fault)}. ${later}`);
  await unread.note(mark, offer, 'aside');
  return false;
}

async function takeOne({ gateway, source }: Run, { label }: Offer, loaded: Loaded): Promise<keyof Tally> {
  const { name, authoritative } = source;
  const { bytes, charset, findings, system = source.system } = loaded;
  const admission = await admit(findings ? placing(gateway, bytes, { findings }) : gateway, {
    bytes,
    charset,
    origin: { kind: 'source', name, authoritative, system },
    senders: ['*'],
    trust: await source.trust(),
  });
  if (admission.outcome !== 'refused' && admission.outcome !== 'conflict')
    return admission.outcome === 'accepted' ? 'accepted' : 'duplicates';

  const why = admission.outcome === 'conflict' ? { detail: `${admission.id}: ${admission.detail}` } : admission;
  await setAside(gateway, name, { ...why, label, bytes });
  return 'setAside';
}
