import type { Key } from './keys.ts';
import type { Content } from './records.ts';
import type { Table } from './table.ts';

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

/** An unchanged outcome is written at most this often by one process, so that the item never becomes a hot key. */
const REFRESH = 5000;

const keyOf = (destination: string, sk = 'health'): Key => ({ pk: `destination#${destination}`, sk });

export class Health {
  private readonly table: Table;
  private readonly written = new Map<string, { at: number; error: string | undefined }>();

  constructor(table: Table) {
    this.table = table;
  }

  async read(destination: string): Promise<HealthRecord & { check?: CheckRecord }> {
    return ((await this.table.get(keyOf(destination))) ?? {}) as HealthRecord;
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

  /** By this process's own last attempt. It makes no request. */
  hasJustFailed(destination: string): boolean {
    return this.written.get(destination)?.error !== undefined;
  }

  /** Records a success, or with `error` a failure. */
  async record(destination: string, at: number, error?: string): Promise<void> {
    const last = this.written.get(destination);
    if (last && last.error === error && at - last.at < REFRESH) return;
    this.written.set(destination, { at, error });
    const change = error === undefined ? 'SET #lastSuccessAt = :at' : 'SET #lastErrorAt = :at, #lastError = :error';
    await this.table.update(keyOf(destination), change, { values: { at, error } });
  }
}
