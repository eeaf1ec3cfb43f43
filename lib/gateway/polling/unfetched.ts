// Notes on the documents that a source has listed and we have not fetched, so that none is withdrawn unnoticed.
import pMap from 'p-map';
import { shorten } from '../../cap/finding.ts';
import { MINUTE } from '../../cap/time.ts';
import { sha256 } from '../../store/keys.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import type { Offer } from '../source.ts';
import { setAside } from './set-aside.ts';

/** How often a document that has been set aside is tried again. */
const RETRY_ASIDE_EVERY = 10 * MINUTE;

const PREFIX = 'unread#';

/** Stays the same when a document's listing is edited, and differs between documents. */
const labelOf = ({ label, identity }: Offer): string =>
  shorten(label, 200) + (identity === undefined ? '' : ` [${sha256(identity).slice(0, 8)}]`);

export interface Note {
  /** `waiting`: no fetch has failed. `failing`: a fetch has. `aside`: shown to a person, and still tried now and then. */
  state: 'waiting' | 'failing' | 'aside';
  /** For `failing`, the time of the first failure. For `aside`, the time of the last. */
  at: number;
}

type StoredNote = Note & { key: string; label: string };

export const isNote = (mark: string): boolean => mark.startsWith(PREFIX);

/** Notes are stored among the marks of finished documents, so that one query reads both. */
export class Unfetched {
  private readonly gateway: Gateway;
  private readonly source: string;
  /** By the document's mark. Two polls at once may each leave a note on the same document. */
  private readonly notes = new Map<string, StoredNote[]>();

  constructor(gateway: Gateway, source: string, marks: Iterable<string>) {
    this.gateway = gateway;
    this.source = source;
    for (const key of [...marks].filter(isNote)) {
      const [, mark = '', state, at, ...label] = key.split('#');
      const note = { key, state: state as Note['state'], at: Number(at), label: label.join('#') };
      this.notes.set(mark, [...(this.notes.get(mark) ?? []), note]);
    }
  }

  noteOf(mark: string): Note | undefined {
    return this.notes.get(mark)?.[0];
  }

  isDue(mark: string): boolean {
    const note = this.noteOf(mark);
    return note?.state !== 'aside' || this.gateway.now() - note.at >= RETRY_ASIDE_EVERY;
  }

  async note(mark: string, offer: Offer, state: Note['state']): Promise<void> {
    const note = this.newNote(mark, offer, state);
    await this.gateway.store.sources.markDone(this.source, 'poll', note.key);
    await this.forget(mark);
    this.notes.set(mark, [note]);
  }

  /** Notes each document that has no note yet. In batches, since the next poll waits for a whole backlog's notes. */
  async noteWaiting(documents: readonly { mark: string; offer: Offer }[]): Promise<void> {
    const added = documents
      .filter(({ mark }) => !this.notes.has(mark))
      .map(({ mark, offer }) => ({ mark, note: this.newNote(mark, offer, 'waiting') }));
    const keys = added.map(({ note }) => note.key);
    await this.gateway.store.sources.markAllDone(this.source, 'poll', keys);
    for (const { mark, note } of added) this.notes.set(mark, [note]);
  }

  private newNote(mark: string, offer: Offer, state: Note['state']): StoredNote {
    const [at, label] = [this.gateway.now(), labelOf(offer)];
    return { key: `${PREFIX}${mark}#${state}#${at}#${label}`, state, at, label };
  }

  async forget(mark: string): Promise<void> {
    for (const { key } of this.notes.get(mark) ?? [])
      await this.gateway.store.sources.forgetDone(this.source, 'poll', key);
    this.notes.delete(mark);
  }

  /** Sets aside a notice for each unfetched document that is no longer offered, and counts the notices. */
  async reportWithdrawn(offered: Map<string, Offer>, done: Set<string>, signal: AbortSignal): Promise<number> {
    const labels = new Set([...offered.values()].map(labelOf));
    const obsolete = [...this.notes].filter(([mark]) => !offered.has(mark) || done.has(mark));
    const detail = 'it left the source before it could be read; ask its sender whether it still stands';
    const report = async ([mark, [note]]: [string, StoredNote[]]): Promise<boolean> => {
      if (!note || signal.aborted) return false;
      // An offer with the same label is the same document, with its listing edited.
      const isLost = note.state !== 'aside' && !done.has(mark) && !labels.has(note.label);
      const bytes = Buffer.from(`${note.label}, unread at ${new Date(note.at).toISOString()}\n`);
      if (isLost) await setAside(this.gateway, this.source, { label: note.label, detail, bytes });
      await this.forget(mark);
      return isLost;
    };
    return (await pMap(obsolete, report, CONCURRENCY)).filter(Boolean).length;
  }
}
