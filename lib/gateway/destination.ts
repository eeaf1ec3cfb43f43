// What the gateway knows of a destination. Adapters implement this; docs/adding-an-adapter.md explains it.
import type { Change } from '../cap/finding.ts';
import type { Alert, MsgType, Status } from '../cap/model.ts';
import type { Reference } from '../cap/references.ts';
import type { Checkable } from './checkup.ts';
import type { Filter, FilterKey, LoadZoneCounties } from './match.ts';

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

/** Picks the common settings out of an adapter's own. */
export function destinationSettings({
  name,
  type,
  mode,
  match,
  sameAs,
  timeoutSeconds,
}: DestinationSettings): DestinationSettings {
  return { name, type, mode, match, sameAs: [name, ...sameAs], timeoutSeconds };
}

/** The ways to the public. `PUBLIC` is IPAWS's public feed. */
export const CHANNELS = ['EAS', 'WEA', 'NWEM', 'PUBLIC'] as const;
export type Channel = (typeof CHANNELS)[number];

export const PAYLOAD_FORMS = ['CAP', 'EAS', 'WEA', 'NWEM'] as const;

/**
 * How to show a payload. A payload that is a string is CAP XML. Any other has its CAP XML, if any, in `cap`, and by
 * its form: `header` and `text` (EAS), `handling` and `texts` (WEA), or `timeZone` and `cogs` (NWEM).
 */
export interface PayloadView {
  form: (typeof PAYLOAD_FORMS)[number];
  /** The key of the payload that holds those fields, unless they are at the top. */
  under?: string | undefined;
}

/** Whom a message reaches, in words that follow "This reaches". */
export interface Audience {
  whom: string;
  /** Whom a Restricted or Private message reaches instead, if the destination keeps those from the public. */
  whomIfNotPublic?: string | undefined;
  /** For a system that takes every message, and broadcasts only some. Its current mode is in its directory. */
  gate?:
    | {
        system: string;
        /** The SAME event codes that it never broadcasts. */
        eventsKeptBack: string[];
        /** The statuses that it broadcasts in each mode. The usual mode is first. */
        modes: { name: string; statuses: Status[] }[];
      }
    | undefined;
}

/** What a destination declares for the console and the commands, so that neither has to know its type. */
export interface Declarations {
  /** The channels behind it. Empty unless `isChannel`. */
  channels: readonly Channel[];
  audience: Audience;
  payloadView: PayloadView;
  /** Its `check` gives a directory of places and COGs. */
  hasDirectory?: boolean;
  /** Options for `capgw render` that its settings have under another name. */
  renderOptions?: Record<string, unknown>;
  /** The county codes that it adds to an alert before `prepare`. Call `load` first. */
  deriveGeocodes?(alert: Alert): { alert: Alert; changes: Change[] };
}

/** `Payload` must survive JSON, since it is stored to show what was sent. `Facts` are what `survey` finds out. */
export interface Destination<Payload = unknown, Facts = unknown> extends DestinationSettings, Declarations, Checkable {
  /** A way to the public. By default it takes only what clients post: a polled alert has gone out already. */
  isChannel: boolean;

  /** It takes an identifier only once, so what it has cannot be sent again. */
  refusesRepeats?: boolean;

  /** Its answers say whether a message reaches the public. */
  tellsDissemination?: boolean;

  /** The outside system that it writes to. Nothing that was polled from that system is sent to it. */
  system?: string;

  /** If true, `prepare` is given the payloads of the chain's earlier messages. */
  readsEarlierPayloads?: boolean;

  /** Its own priorities, from 1 to 8. A message waits while one of a lower rank is waiting to be sent. */
  rankOf?(alert: Alert): number;

  /** The keys of `match` that this alert is excused from. */
  waivedKeys?(alert: Alert): readonly Exclude<FilterKey, 'areas'>[];

  /** Gives the file that `match.areas.zoneCounties` names. */
  zoneCounties?: LoadZoneCounties;

  /** Awaited before `prepare`, which cannot wait: loads what that needs for this alert. */
  load?(alert: Alert): Promise<void>;

  /** Asks the destination, before each attempt, for what `prepare` needs to know. It sends no alert. */
  survey?(message: Message<Payload>, attempt: Attempt): Promise<Surveyed<Facts>>;

  /**
   * Pure. It runs for previews and dry runs too, and again before every attempt.
   * It runs first with no `facts`, and may then turn down only what no facts could save.
   */
  prepare(message: Message<Payload>, facts?: Facts): Prepared<Payload>;

  /** Sends once. What the destination answers, or fails to, is an outcome; only our own faults throw. */
  send(payload: Payload, attempt: Attempt): Promise<Sent>;

  /** After an attempt that got no answer, asks whether the destination has the message. */
  confirm?(payload: Payload, attempt: Attempt): Promise<Sent | { outcome: 'absent' }>;

  /** The CAP in a payload, by which our own adapted copy is known when it comes back. */
  capIn?(payload: Payload): string;
}

export interface Message<Payload = unknown> {
  id: string;
  /** The time as of which it is prepared. */
  now: number;
  receivedAt: number;
  /** With every repair made. */
  alert: Alert;
  /** The document as it came, where it can be passed on as it is. */
  original: string | undefined;
  /** How the alert differs from that document, where it cannot. */
  repairs: Change[];
  signed: boolean;
  /** The messages of this one's chain that the destination has had, or may have had, oldest first. */
  earlier: Earlier<Payload>[];
}

export interface Earlier<Payload = unknown> extends Reference {
  id: string;
  msgType: MsgType;
  /** At this destination. */
  expiresAt: number;
  /** The destination has had a later message that replaced this one. */
  replaced: boolean;
  /** False if no answer has said that the destination has it. */
  isSure: boolean;
  /** Some message has superseded or cancelled it, whether or not that one came here. */
  hasEnded: boolean;
  /** False if the destination took it and did not pass it on. */
  disseminated?: boolean | undefined;
  /** Only with `readsEarlierPayloads`. */
  payload?: Payload | undefined;
}

export interface Ready<Payload = unknown> {
  outcome: 'ready';
  payload: Payload;
  changes: Change[];
  /** A few short things for an operator to see without opening the payload. */
  details?: Record<string, string>;
  /** Where the message ends sooner here than the alert does. */
  expiresAt?: number;
  /** For a destination that takes a message only for a while, even a Cancel. `rule` says so, for a person. */
  window?: { closesAt: number; rule: string };
  /** False if it is sure not to reach the public, so that `approve` need not hold it. */
  reachesPublic?: boolean;
  /**
   * For a destination that takes two messages with one `subject` for the same message. The first that is sent
   * goes out. A later one is skipped if it surely repeats the first, and is otherwise held for an operator.
   */
  dedupe?: { subject: string; content: string };
}

export type Prepared<Payload = unknown> = Ready<Payload> | { outcome: 'skipped' | 'rejected'; reason: string };

export interface Attempt {
  /** The same for every attempt at one delivery, until an operator has a delivered message sent again. */
  id: string;
  now: number;
  /** No attempt was made before this time. */
  receivedAt: number;
  /** Nothing has been sent before. */
  isFirst: boolean;
  /** An earlier attempt got no answer. */
  mayHaveArrived: boolean;
  /** Aborts at the time limit. */
  signal: AbortSignal;
}

export interface Delivered {
  outcome: 'delivered';
  /** Unless all went well. */
  reason?: string | undefined;
  /** It did not get as far as its sender meant it to, or may not have. */
  fellShort?: boolean | undefined;
  disseminated?: boolean | undefined;
  /** Added to those of `prepare`. */
  details?: Record<string, string> | undefined;
  /** What was sent in place of the payload, when the destination's answer called for another. */
  instead?: Pick<Ready, 'payload' | 'changes'> & { references: Reference[] };
}

export interface Retry {
  outcome: 'retry';
  reason: string;
  /** The message may have been taken although no answer said so. */
  mayHaveArrived: boolean;
  retryAfterSeconds?: number | undefined;
  /** It is too early for this message, so the destination was not called, and its health is not affected. */
  isTooEarly?: boolean;
}

interface Refused {
  /** `unconfirmed`: it answered, but not so that we can tell, and asking again would not help. */
  outcome: 'rejected' | 'unconfirmed';
  reason: string;
  details?: Record<string, string>;
  /** The cause may be that it does not have what the message references. */
  mayLackEarlier?: boolean;
}

/** For the delivery's history. */
interface Answered {
  /** The HTTP status of the reply, where there was one. */
  status?: number | undefined;
}

export type NotSent = (Refused | Retry) & Answered;
export type Sent = (Delivered & Answered) | NotSent;
export type Surveyed<Facts = unknown> = { outcome: 'surveyed'; facts: Facts } | NotSent;
