// Fetches and admits documents one by one. Each is marked when it is finished, so a run may stop anywhere.
import { pMapIterable } from 'p-map';
import { shorten } from '../../cap/finding.ts';
import { MINUTE } from '../../cap/time.ts';
import { placing } from '../../cap/wrapper/place.ts';
import type { Job, Tally } from '../../store/sources.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { admit } from '../ingest/admit.ts';
import { Postponed, Unobtainable, type Loaded, type Offer, type Source } from '../source.ts';
import { setAside } from './set-aside.ts';
import type { Unfetched } from './unfetched.ts';

/** Few enough to be polite to a source, and to hold in memory. */
const FETCHING = { concurrency: 4, backpressure: 8 };
/** A document may be listed before it is published, so its fetch may fail for this long before it is set aside. */
const SET_ASIDE_AFTER = 5 * MINUTE;

export interface Intake extends Tally {
  /** Documents that are neither stored nor set aside yet. It includes those that failed. */
  left: number;
  failed: number;
  /** Why the first failure happened. */
  fault?: string | undefined;
}

export interface Run {
  gateway: Gateway;
  source: Source;
  job: Job;
  signal: AbortSignal;
  unfetched: Unfetched;
  intake: Intake;
}

export interface Document {
  /** What the table knows it by. */
  mark: string;
  offer: Offer;
  /** What this run has made of it. Unset until the run has dealt with it. */
  outcome?: 'finished' | 'failed';
  /** Its content, if it was fetched ahead of its turn. */
  alerts?: Loaded[];
}

interface Limits {
  /** No fetch starts after this time. */
  until?: number;
  /** Leaves a fetched document for a later turn. */
  defers?: (document: Document, alerts: Loaded[]) => boolean;
}

type Fetched = { document: Document } & ({ alerts: Loaded[] } | { fault: unknown });

/** Takes documents in the order given. False if time ran out. Throws only if the table cannot be reached. */
export async function takeDocuments(run: Run, documents: Document[], limits: Limits): Promise<boolean> {
  const { gateway, source, job, signal, unfetched, intake } = run;
  const { until = Infinity, defers } = limits;
  const fetchOne = async (document: Document): Promise<Fetched | undefined> => {
    if (signal.aborted || gateway.now() >= until) return undefined;
    try {
      const loaded = document.alerts ?? (await document.offer.load(signal));
      return { document, alerts: Array.isArray(loaded) ? loaded : [{ bytes: loaded }] };
    } catch (fault) {
      return { document, fault };
    }
  };
  for await (const fetched of pMapIterable(documents, fetchOne, FETCHING)) {
    // A fetch that the signal cut off counts as failed, so that the next run tries other documents first.
    if (!fetched || (signal.aborted && 'alerts' in fetched)) return false;
    const { document } = fetched;
    if ('alerts' in fetched && defers?.(document, fetched.alerts)) continue;
    document.outcome = 'failed';
    try {
      if ('alerts' in fetched) for (const alert of fetched.alerts) intake[await admitOne(run, document, alert)]++;
      else if ((await handleFailedFetch(run, document, fetched.fault)) === 'try-again') continue;
      await gateway.store.sources.markDone(source.name, job, document.mark);
      await unfetched.forget(document.mark);
      document.outcome = 'finished';
    } catch (fault) {
      // If the table answers, only this document is at fault. The next run tries it again, and this run goes on.
      await gateway.store.ping();
      recordFailure(run, document, 'stored', fault);
    }
  }
  return true;
}

async function admitOne({ gateway, source }: Run, { offer }: Document, loaded: Loaded): Promise<keyof Tally> {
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
  await setAside(gateway, name, { ...why, label: offer.label, bytes });
  return 'setAside';
}

async function handleFailedFetch(run: Run, document: Document, fault: unknown): Promise<'give-up' | 'try-again'> {
  const { gateway, source, unfetched, intake } = run;
  const { mark, offer } = document;
  const setListingAside = async (detail: string): Promise<void> => {
    const { label, listing = Buffer.from(label) } = offer;
    await setAside(gateway, source.name, { label, detail, bytes: listing });
    intake.setAside++;
  };
  if (fault instanceof Unobtainable) {
    await setListingAside(fault.message);
    return 'give-up';
  }
  const { state = 'waiting', at = 0 } = unfetched.noteOf(mark) ?? {};
  if (fault instanceof Postponed) intake.fault ??= fault.message;
  else if (state === 'waiting' || (state === 'failing' && gateway.now() - at < SET_ASIDE_AFTER)) {
    if (state === 'waiting' && source.withdraws) await unfetched.note(mark, offer, 'failing');
    recordFailure(run, document, 'fetched', fault);
  } else {
    const detail = `not fetched in ${SET_ASIDE_AFTER / MINUTE} minutes: ${messageOf(fault)}`;
    if (state === 'failing') await setListingAside(`${detail}. It is tried now and then for as long as it is listed`);
    await unfetched.note(mark, offer, 'aside');
  }
  return 'try-again';
}

function recordFailure({ gateway, source, intake }: Run, { offer }: Document, step: string, fault: unknown): void {
  intake.failed++;
  intake.fault ??= shorten(`${offer.label} was not ${step}: ${messageOf(fault)}`, 1000);
  gateway.log.error(`alert not ${step}`, { from: source.name, label: offer.label, cause: messageOf(fault) });
}
