// What is kept of each source: where polling has got to, what is done already, and what had to be set aside.
import type { Finding } from '../cap/finding.ts';
import type { HealthRecord } from './health.ts';
import { LISTS, recordOf, ttlOf } from './items.ts';
import { arrivalOf, shardOf, type Key } from './keys.ts';
import type { Content } from './content.ts';
import type { Table } from './table.ts';

export interface PollRecord extends HealthRecord {
  cursor?: string;
  /** By our clock: when the cursor's batch was asked for, or else when the source was first polled. */
  cursorAt: number;
  /** Documents of the last batch that its run did not get to. */
  backlog?: number;
}

export interface Tally {
  accepted: number;
  duplicates: number;
  setAside: number;
}

export interface BackfillRecord extends Tally {
  id: string;
  since: number;
  by: 'posted' | 'sent';
  requestedBy: string;
  requestedAt: number;
  finishedAt?: number | undefined;
  /** Why its last run did not finish it. */
  lastError?: string | undefined;
}

export interface SetAside {
  /** A hash. */
  id: string;
  label: string;
  at: number;
  detail: string;
  findings: Finding[];
  /** There once an operator has marked it. */
  seen?: Seen | undefined;
}

export interface Seen {
  by: string;
  at: number;
}

/**
 * The name to give `lists.setAside` for a source's documents that were marked as seen. They leave the source's own
 * list, so that reading the unseen documents never means paging through the seen ones. No source has `#` in its name.
 */
export const seenListOf = (source: string): string => `${source}#seen`;

export type Job = 'poll' | 'backfill';

const keyOf = (source: string, sk: string): Key => ({ pk: `source#${source}`, sk });

export class Sources {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  async read(source: string): Promise<PollRecord | undefined> {
    return (await this.table.get(keyOf(source, 'poll'))) as PollRecord | undefined;
  }

  /** Notes when polling began, so that a source that is down from the start is later read from then. */
  async begin(source: string, now: number): Promise<PollRecord> {
    const change = 'SET #cursorAt = if_not_exists(#cursorAt, :now)';
    return (await this.table.update(keyOf(source, 'poll'), change, { values: { now } })) as unknown as PollRecord;
  }

  /** Does nothing if a poll that began later has moved it already. */
  async moveCursor(source: string, cursor: string, from: number, to: number): Promise<void> {
    const condition = { when: '#cursorAt = :from OR #cursorAt < :to', values: { cursor, from, to } };
    await this.table.update(keyOf(source, 'poll'), 'SET #cursor = :cursor, #cursorAt = :to', condition);
  }

  async recordRun(source: string, at: number, backlog: number | undefined, error?: string): Promise<void> {
    const outcome = error === undefined ? '#lastSuccessAt = :at' : '#lastErrorAt = :at, #lastError = :error';
    const change = `SET ${outcome}${backlog === undefined ? '' : ', #backlog = :backlog'}`;
    await this.table.update(keyOf(source, 'poll'), change, { values: { at, backlog, error } });
  }

  async readBackfill(source: string): Promise<BackfillRecord | undefined> {
    const item = await this.table.get(keyOf(source, 'backfill'));
    return item && (recordOf(item) as BackfillRecord);
  }

  /** It takes the place of any earlier one. */
  async requestBackfill(source: string, backfill: BackfillRecord): Promise<void> {
    await this.table.put({ ...keyOf(source, 'backfill'), ...backfill });
  }

  /** Does nothing if the backfill has been finished or replaced. */
  async updateBackfill(source: string, backfill: BackfillRecord): Promise<void> {
    const condition = { when: '#id = :id AND attribute_not_exists(#finishedAt)', values: { id: backfill.id } };
    await this.table.put({ ...keyOf(source, 'backfill'), ...backfill }, condition);
  }

  /** The marks of the documents that a job has stored or set aside. */
  async readDone(source: string, job: Job): Promise<Set<string>> {
    const values = { ...keyOf(source, ''), prefix: `done#${job}#` };
    const marks = new Set<string>();
    for await (const { sk } of this.table.query({ where: '#pk = :pk AND begins_with(#sk, :prefix)', values }))
      marks.add(sk.slice(values.prefix.length));
    return marks;
  }

  async markDone(source: string, job: Job, mark: string): Promise<void> {
    await this.table.put({ ...keyOf(source, `done#${job}#${mark}`) });
  }

  async markAllDone(source: string, job: Job, marks: readonly string[]): Promise<void> {
    await this.table.putMany(marks.map((mark) => ({ ...keyOf(source, `done#${job}#${mark}`) })));
  }

  forgetDone(source: string, job: Job, mark: string): Promise<void> {
    return this.table.delete(keyOf(source, `done#${job}#${mark}`));
  }

  /** The first time that a document is set aside is the one that is kept. */
  async setAside(source: string, entry: SetAside, original: Content, keepUntil?: number): Promise<void> {
    const arrival = arrivalOf(entry.at, entry.id);
    const listed = { row: { ...entry, arrival }, arrival, arrivalList: shardOf(LISTS.setAside(source), entry.id) };
    const item = { ...keyOf(source, `aside#${entry.id}`), ...listed, original, ...ttlOf(keepUntil) };
    await this.table.put(item, { when: 'attribute_not_exists(#pk)' });
  }

  /** The first mark is the one that is kept. Gives nothing if there is no such document. */
  async markSeen(source: string, id: string, seen: Seen): Promise<SetAside | undefined> {
    const key = keyOf(source, `aside#${id}`);
    const marked = await this.table.update(key, 'SET #row.#seen = :seen, #arrivalList = :list', {
      when: 'attribute_exists(#pk) AND attribute_not_exists(#row.#seen)',
      values: { seen, list: shardOf(LISTS.setAside(seenListOf(source)), id) },
    });
    return (marked ?? (await this.table.get(key)))?.row as SetAside | undefined;
  }

  async readSetAside(source: string, id: string): Promise<Content | undefined> {
    return (await this.table.get(keyOf(source, `aside#${id}`)))?.original as Content | undefined;
  }
}
