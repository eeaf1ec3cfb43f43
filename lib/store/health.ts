import type { Content } from './content.ts';
import { LISTS } from './items.ts';
import type { Key } from './keys.ts';
import type { Item, Table } from './table.ts';

export interface CheckResult {
  level: 'ok' | 'notice' | 'problem';
  subject: 'secret' | 'connection' | 'login' | 'authority' | 'certificate' | 'trust' | 'mode';
  message: string;
}

export interface CheckRecord {
  at: number;
  results: CheckResult[];
  certificateExpiresAt?: number | undefined;
}

export interface DirectoryRecord {
  at: number;
  content: Content;
}

export interface HealthRecord {
  lastSuccessAt?: number;
  lastErrorAt?: number;
  lastError?: string;
}

export interface DestinationHealth extends HealthRecord {
  check?: CheckRecord;
  /** The alerts whose first attempts have failed since the destination last answered. */
  failing?: Set<string>;
  /** Set during an outage. */
  downSince?: number;
  /** Probes are in the queue up to this time. */
  probesUntil?: number;
}

export interface AttemptResult {
  at: number;
  /** Unless the alert was delivered. */
  error?: string | undefined;
  /** The destination took the alert, or refused it. */
  hasAnswered: boolean;
  /** The alert, if this failure counts towards an outage. */
  failing?: string | undefined;
}

/** An unchanged outcome is written at most this often by one process, so that the item never becomes a hot key. */
const REFRESH = 5000;

const keyOf = (destination: string, sk = 'health'): Key => ({ pk: `destination#${destination}`, sk });

export class Health {
  private readonly table: Table;
  private readonly written = new Map<string, { at: number; error: string | undefined }>();
  /** The destinations that were down when this process last looked. */
  private readonly down = new Set<string>();

  constructor(table: Table) {
    this.table = table;
  }

  async read(destination: string): Promise<DestinationHealth> {
    return this.remember(destination, await this.table.get(keyOf(destination)));
  }

  async recordCheck(destination: string, check: CheckRecord): Promise<void> {
    await this.table.update(keyOf(destination), 'SET #check = :check', { values: { check } });
  }

  async readDirectory(destination: string): Promise<DirectoryRecord | undefined> {
    return (await this.table.get(keyOf(destination, 'directory'))) as DirectoryRecord | undefined;
  }

  async recordDirectory(destination: string, directory: DirectoryRecord): Promise<void> {
    await this.table.put({ ...keyOf(destination, 'directory'), ...directory });
  }

  /** By what this process last saw. It makes no request. */
  hasJustFailed(destination: string): boolean {
    return this.written.get(destination)?.error !== undefined || this.down.has(destination);
  }

  /** Gives the destination's health afterwards, or nothing if there was nothing new to write. */
  async record(
    destination: string,
    { at, error, hasAnswered, failing }: AttemptResult,
  ): Promise<DestinationHealth | undefined> {
    const [last, isDown] = [this.written.get(destination), this.down.has(destination)];
    const mayChangeOutage = isDown ? hasAnswered : failing !== undefined;
    if (last && last.error === error && at - last.at < REFRESH && !mayChangeOutage) return undefined;
    this.written.set(destination, { at, error });
    const outcome = error === undefined ? 'SET #lastSuccessAt = :at' : 'SET #lastErrorAt = :at, #lastError = :error';
    const count = hasAnswered || isDown ? 'REMOVE #failing' : failing ? 'ADD #failing :failing' : '';
    const values = { at, error, failing: new Set([failing]) };
    return this.remember(
      destination,
      await this.table.update(keyOf(destination), `${outcome} ${count}`.trim(), { values }),
    );
  }

  /** Puts the destination on the sweeper's list. False if its outage had begun already. */
  async beginOutage(destination: string, at: number, probeAt: number, probesUntil: number): Promise<boolean> {
    this.down.add(destination);
    const change =
      'SET #downSince = :at, #row = :row, #timedList = :list, #timedAt = :probeAt, #probesUntil = :probesUntil';
    const values = { at, probeAt, probesUntil, row: { destination }, list: LISTS.outages };
    return (
      (await this.table.update(keyOf(destination), change, { when: 'attribute_not_exists(#downSince)', values })) !==
      undefined
    );
  }

  /** Sets when the sweeper is next to probe the destination, unless its outage has ended. */
  async postponeProbe(destination: string, probeAt: number): Promise<void> {
    const condition = { when: 'attribute_exists(#downSince)', values: { probeAt } };
    await this.table.update(keyOf(destination), 'SET #timedAt = :probeAt', condition);
  }

  /** False if the outage had ended already. */
  async endOutage(destination: string): Promise<boolean> {
    const change = 'REMOVE #downSince, #failing, #timedList, #timedAt';
    const item = await this.table.update(keyOf(destination), change, { when: 'attribute_exists(#downSince)' });
    this.down.delete(destination);
    return item !== undefined;
  }

  private remember(destination: string, item: Item | undefined): DestinationHealth {
    if (item?.downSince === undefined) this.down.delete(destination);
    else this.down.add(destination);
    return (item ?? {}) as DestinationHealth;
  }
}
