// What the table holds. These shapes are the storage format: see docs/storage.md before changing one.
import type { Change, Finding } from '../cap/finding.ts';
import type { Alert, CapVersion, MsgType, Scope, Status } from '../cap/model.ts';
import type { SignatureReport } from '../cap/signature/report.ts';

export const FORMAT_VERSION = 1;

/** Thrown on reading what a later release wrote. */
export class FormatError extends Error {
  constructor(what: string, version: unknown) {
    super(`${what} has format version ${String(version)}; this release reads version ${FORMAT_VERSION}`);
  }
}

/** Gzipped bytes, in the item or else in the blob store under their SHA-256. */
export type Content = { gzip: Uint8Array } | { blob: string };

export interface Origin {
  /** A client posts alerts; a source is polled for them. */
  kind: 'client' | 'source';
  name: string;
  /** A source whose messages may supersede any alert. */
  authoritative?: boolean;
  /** The outside system that a source reads, to which its alerts never return. */
  system?: string;
}

/** What lists, chains and rules need without opening the document. Free text is shortened. */
export interface Summary {
  sender: string;
  identifier: string;
  sent: string;
  status: Status;
  msgType: MsgType;
  scope: Scope;
  eventCodes: string[];
  event?: string | undefined;
  headline?: string | undefined;
  note?: string | undefined;
}

export interface Ending {
  state: 'superseded' | 'cancelled';
  by: string;
}

export interface AlertRecord {
  id: string;
  /** Random. Tells our own write from another of the same alert. */
  receipt: string;
  receivedAt: number;
  expiresAt: number;
  origin: Origin;
  summary: Summary;
  document: Content;
  /** The messages that it acts on. `authorised`: its origin may speak for their sender. */
  references: { id: string; authorised: boolean }[];
  /** The destinations whose filters it matched on arrival. `note` says where a filter could not decide. */
  matched: { destination: string; note?: string | undefined }[];
  ended?: Ending;
  /** The polled copy that was stored here until a client posted the alert. */
  polledCopy?: { from: string; document: Content; replacedAt: number; ended?: Ending | undefined };
  /** When the table may remove it. */
  keepUntil?: number | undefined;
  /** False until it is linked and has all its deliveries. */
  routed: boolean;
  /** Its deliveries go ahead of routine ones. */
  urgent?: boolean | undefined;
}

/** An alert as it arrived, and as it was understood then, so that a later reader cannot change its meaning. */
export interface StoredDocument {
  original: Buffer;
  charset?: string | undefined;
  alert: Alert;
  version: CapVersion;
  valid: boolean;
  signed: boolean;
  /** As judged on arrival. There for a signed alert. */
  signature?: SignatureReport | undefined;
  findings: Finding[];
  referencesLine: number;
}

// prettier-ignore
export const DELIVERY_STATES = [
  'pending', 'held', 'delivered', 'skipped', 'rejected', 'failed', 'unconfirmed',
] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

export type Hold = 'approval' | 'duplicate';
export type OperatorAction = 'release' | 'retry' | 'discard';

export interface DeliveryRecord {
  alertId: string;
  destination: string;
  /** Random, and new with every write. Each write names the revision that it replaces. */
  revision: string;
  /** The alert's, so that deliveries list in the order of their alerts. */
  receivedAt: number;
  updatedAt: number;
  keepUntil?: number | undefined;
  urgent?: boolean | undefined;
  state: DeliveryState;
  reason?: string | undefined;
  needsPerson: boolean;
  changes: Change[];

  /** Times that it was sent, or that sending was tried. */
  attempts: number;
  /** Of those, the times that it really left, for a destination whose payload is written down first. */
  sends?: number | undefined;
  /** When the last of those left. */
  sentAt?: number | undefined;
  /** Times that it was put off for another reason. */
  waits: number;
  /** While pending, the earliest next try. While held, when it expires. */
  nextAttemptAt?: number | undefined;
  /** While pending or held, when the sweeper is to wake it if nothing else has. */
  sweepAt?: number | undefined;
  /** While a worker has it. */
  leasedUntil?: number | undefined;
  /** Set by taking a lease: the end of an earlier lease that was never given back, or 0. */
  abandonedAt?: number | undefined;
  /** An attempt got no answer, so the destination may have the message whatever the state says. */
  mayHaveArrived: boolean;

  /** The earlier messages of the chain that the destination had when this one was prepared. */
  replaces: string[];
  /** When the message stops being in force at this destination. */
  expiresAt?: number | undefined;
  /** What was sent, or would have been. */
  payload?: Content | undefined;
  /** The few things in the payload or the reply that an operator looks at first. */
  details?: Record<string, string> | undefined;
  disseminated?: boolean | undefined;

  /** The alert that went in its place, where the destination takes the two for one. */
  duplicateOf?: string | undefined;

  /** At a destination that orders its backlog. Lower goes first. */
  rank?: number | undefined;
  /** It is pending, and only the destination or a lower rank keeps it waiting. Higher ranks wait for it. */
  inLine?: boolean | undefined;
  /** It is pending only in case an earlier message lands late, so its successors do not wait for it. */
  awaitsLanding?: boolean | undefined;

  hold?: Hold | undefined;
  /** The holds that an operator has lifted. */
  released: Hold[];
  /** Times that an operator has had it sent again after it was delivered. */
  resends: number;
  actions: { action: OperatorAction; by: string; at: number; was: DeliveryState }[];
}

/** A stored alert, with all that shares its key. */
export interface Entry {
  record: AlertRecord;
  deliveries: DeliveryRecord[];
  /** The ids of the messages that reference it. */
  followers: string[];
}
