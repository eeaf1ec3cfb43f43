// Admitting what a source offers, one document at a time, so that a run may stop anywhere and the next go on.
import pMap from 'p-map';
import { shorten } from '../cap/finding.ts';
import { sha256 } from '../store/keys.ts';
import type { Job, Tally } from '../store/sources.ts';
import { admit } from './admit.ts';
import { CONCURRENCY, messageOf, type Gateway } from './gateway.ts';
import { setAside } from './set-aside.ts';
import type { Offer, Source } from './source.ts';

export interface Intake extends Tally {
  /** Neither stored nor set aside yet, those that failed among them. */
  left: number;
  failed: number;
  /** Why the first of them failed. */
  fault?: string | undefined;
}

/** In the order given. Throws only if the table cannot be reached. A run's `id` keeps its marks apart from others'. */
export async function takeIn(
  gateway: Gateway,
  source: Source,
  { job, id = '' }: { job: Job; id?: string },
  offers: readonly Offer[],
  signal: AbortSignal,
): Promise<Intake> {
  const { sources } = gateway.store;
  const done = await sources.readDone(source.name, job);
  const offered = new Map(offers.map((offer) => [sha256(id + offer.key), offer]));
  const waiting = [...offered].filter(([mark]) => !done.has(mark));
  const intake: Intake = { accepted: 0, duplicates: 0, setAside: 0, left: waiting.length, failed: 0 };

  for (const [mark, offer] of waiting) {
    if (signal.aborted) break;
    try {
      intake[await takeOne(gateway, source, offer, signal)]++;
      await sources.markDone(source.name, job, mark);
      intake.left--;
    } catch (fault) {
      // If the table answers, the fault is this document's alone: it is tried at the next run, and holds up no other.
      await gateway.store.ping();
      intake.failed++;
      intake.fault ??= shorten(`${offer.label} was not stored: ${messageOf(fault)}`, 1000);
      gateway.log.error('alert not stored', { from: source.name, label: offer.label, cause: messageOf(fault) });
    }
  }
  const stale = [...done].filter((mark) => !offered.has(mark));
  await pMap(stale, (mark) => (signal.aborted ? undefined : sources.forgetDone(source.name, job, mark)), CONCURRENCY);
  if (waiting.length > 0) gateway.log.info('source read', { source: source.name, job, ...intake });
  return intake;
}

async function takeOne(gateway: Gateway, source: Source, offer: Offer, signal: AbortSignal): Promise<keyof Tally> {
  const { name, authoritative, system } = source;
  const bytes = await offer.load(signal);
  const admission = await admit(gateway, {
    bytes,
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
