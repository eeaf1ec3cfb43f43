// What the gateway knows of a destination. Adapters implement this; docs/adding-a-destination.md explains it.
import type { Change } from '../cap/finding.ts';
import type { Alert } from '../cap/model.ts';
import type { Reference } from '../cap/references.ts';
import type { Filter, FilterKey } from './filter.ts';

export const MODES = ['live', 'approve', 'dry-run'] as const;
export type Mode = (typeof MODES)[number];

/** What every kind of destination is configured with. */
export interface DestinationSettings {
  name: string;
  type: string;
  mode: Mode;
  match: Filter;
  /** The clients and sources that are this same system, whose alerts are not sent back to it. */
  sameAs: readonly string[];
  /** For one whole `send`. */
  timeoutSeconds: number;
}

/** `Payload` must survive JSON, since it is stored to show what was sent. */
export interface Destination<Payload = unknown> extends DestinationSettings {
  /** A way to the public. By default it takes only what clients post: a polled alert has gone out already. */
  isChannel: boolean;

  /** The keys of `match` that this alert is excused from. */
  waivedKeys?(alert: Alert): readonly FilterKey[];

  /** Pure. It runs for previews and dry runs too, and again before every attempt. */
  prepare(message: Message): Prepared<Payload>;

  /** Sends once. What the destination answers, or fails to, is an outcome; only our own faults throw. */
  send(payload: Payload, attempt: Attempt): Promise<Sent>;

  /** Throws, naming the cause, if a secret that `send` needs cannot be had or used. */
  checkSecrets(): Promise<unknown>;
}

export interface Message {
  id: string;
  receivedAt: number;
  /** With every repair made. */
  alert: Alert;
  /** The document as it came, where it can be passed on as it is. */
  original: string | undefined;
  /** How the alert differs from that document, where it cannot. */
  repairs: Change[];
  signed: boolean;
  /** The messages of this one's chain that the destination has had, or may have had, oldest first. */
  earlier: Earlier[];
}

export interface Earlier extends Reference {
  id: string;
  /** At this destination. */
  expiresAt: number;
  /** The destination has had a later message that replaced this one. */
  replaced: boolean;
}

export interface Ready<Payload = unknown> {
  outcome: 'ready';
  payload: Payload;
  changes: Change[];
  /** A few short things for an operator to see without opening the payload. */
  details?: Record<string, string>;
  /** Where the message ends sooner here than the alert does. */
  expiresAt?: number;
  /**
   * For a destination that takes two messages with one `subject` for the same message. The first that is sent
   * goes out. A later one is skipped if its `content` is the same, and held for an operator if not.
   */
  once?: { subject: string; content: string };
}

export type Prepared<Payload = unknown> = Ready<Payload> | { outcome: 'skipped' | 'rejected'; reason: string };

export interface Attempt {
  /** The same for every attempt at one delivery. */
  id: string;
  now: number;
  /** Aborts at the time limit. */
  signal: AbortSignal;
}

export type Sent =
  | { outcome: 'delivered' }
  | { outcome: 'rejected'; reason: string }
  | {
      outcome: 'retry';
      reason: string;
      /** The message may have been taken although no answer said so. */
      mayHaveArrived: boolean;
      retryAfterSeconds?: number | undefined;
    };
