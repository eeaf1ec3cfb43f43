// The documents that a source has offered and we have not had, so that none can be withdrawn unnoticed.
import pMap from 'p-map';
import { shorten } from '../../cap/finding.ts';
import { MINUTE } from '../../cap/time.ts';
import { sha256 } from '../../store/keys.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { setAside } from './set-aside.ts';
import type { Offer } from '../source.ts';

/** How long a document may fail, as one does that is listed before it is published, until it is set aside. */
export const PATIENCE = 5 * MINUTE;
const BETWEEN_LATER_TRIES = 10 * MINUTE;

const PREFIX = 'unread#';

/** The same for one document however its listing is edited, and for no other. */
const labelOf = ({ label, identity }: Offer): string =>
  shorten(label, 200) + (identity === undefined ? '' : ` [${sha256(identity).slice(0, 8)}]`);

export interface Note {
  /** `waiting` was never tried. `aside` is shown to a person, and still tried now and then. */
  state: 'waiting' | 'failing' | 'aside';
  /** The first failure; for `aside`, the last. */
  at: number;
}

type Stored = Note & { written: string; label: string };

export const isNote = (mark: string): boolean => mark.startsWith(PREFIX);

/** Notes are kept among the marks of what is done, so that one query reads both. */
export class Unread {
  private readonly gateway: Gateway;
  private readonly source: string;
  /** Two polls at once may each leave one. */
  private readonly notes = new Map<string, Stored[]>();

  constructor(gateway: Gateway, source: string, marks: Iterable<string>) {
    this.gateway = gateway;
    this.source = source;
    for (const written of [...marks].filter(isNote)) {
      const [, mark = '', state, at, ...label] = written.split('#');
      const note = { written, state: state as Note['state'], at: Number(at), label: label.join('#') };
      this.notes.set(mark, [...(this.notes.get(mark) ?? []), note]);
    }
  }

  noteOf(mark: string): Note | undefined {
    return this.notes.get(mark)?.[0];
  }

  isDue(mark: string): boolean {
    const note = this.noteOf(mark);
    return note?.state !== 'aside' || this.gateway.now() - note.at >= BETWEEN_LATER_TRIES;
  }

  async note(mark: string, offer: Offer, state: Note['state']): Promise<void> {
    const [at, label] = [this.gateway.now(), labelOf(offer)];
    const written = `${PREFIX}${mark}#${state}#${at}#${label}`;
    await this.gateway.store.sources.markDone(this.source, 'poll', written);
    await this.forget(mark);
    this.notes.set(mark, [{ written, state, at, label }]);
  }

  async forget(mark: string): Promise<void> {
    for (const { written } of this.notes.get(mark) ?? [])
      await this.gateway.store.sources.forgetDone(this.source, 'poll', written);
    this.notes.delete(mark);
  }

  /** Given all that the source now has, sets aside a notice of each that it has withdrawn, and counts them. */
  async reportWithdrawn(offered: Map<string, Offer>, done: Set<string>, signal: AbortSignal): Promise<number> {
    const labels = new Set([...offered.values()].map(labelOf));
    const gone = [...this.notes].filter(([mark]) => !offered.has(mark) || done.has(mark));
    const detail = 'it left the source before it could be read; ask its sender whether it still stands';
    const report = async ([mark, [note]]: [string, Stored[]]): Promise<boolean> => {
      if (!note || signal.aborted) return false;
      // One with the same label is this document, changed.
      const isLost = note.state !== 'aside' && !done.has(mark) && !labels.has(note.label);
      const bytes = Buffer.from(`${note.label}, unread at ${new Date(note.at).toISOString()}\n`);
      if (isLost) await setAside(this.gateway, this.source, { label: note.label, detail, bytes });
      await this.forget(mark);
      return isLost;
    };
    return (await pMap(gone, report, CONCURRENCY)).filter(Boolean).length;
  }
}
