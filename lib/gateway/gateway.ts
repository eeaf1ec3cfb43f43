import type { CapDocument } from '../cap/read.ts';
import type { Store } from '../store/store.ts';
import type { Destination } from './destination.ts';
import type { Meter } from './meter.ts';
import type { Source } from './source.ts';

/** Structured logging. Every log line about an alert has an `alertId` field. */
export interface Log {
  info(message: string, fields: Record<string, unknown>): void;
  warn(message: string, fields: Record<string, unknown>): void;
  error(message: string, fields: Record<string, unknown>): void;
}

/** All that the gateway's steps touch. Each step is a function that takes this first. */
export interface Gateway {
  store: Store;
  destinations: ReadonlyMap<string, Destination>;
  sources: ReadonlyMap<string, Source>;
  read(bytes: Uint8Array, charset: string | undefined): CapDocument;
  now(): number;
  /** From 0 up to 1, for jitter. */
  random(): number;
  log: Log;
  /** Where there is somewhere to send metrics. */
  meter?: Meter | undefined;
  /** The feeds, and the alerts that they link to, need no key. */
  publicFeed: boolean;
  /** The time from one sweep to the next. */
  sweepSeconds: number;
  /** How long an alert is kept after it ends. Without it, for ever. */
  retentionDays?: number | undefined;
}

export function messageOf(fault: unknown): string {
  if (!(fault instanceof Error)) return String(fault);
  // Node's error for a connection that failed at each of a name's addresses has no message of its own.
  if (fault instanceof AggregateError && fault.message === '') return fault.errors.map(messageOf).join('; ');
  return fault.message || ((fault as { code?: string }).code ?? fault.name);
}

/** Requests that one step has under way at once. */
export const CONCURRENCY = { concurrency: 16 };
