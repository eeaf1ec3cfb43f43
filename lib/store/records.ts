// What the table holds. These shapes are the storage format: see docs/storage.md before changing one.
import type { Finding } from '../cap/finding.ts';
import type { Alert, CapVersion, MsgType, Scope, Status } from '../cap/model.ts';
import type { SignatureReport } from '../cap/signature/report.ts';
import type { Content } from './content.ts';
import type { DeliveryRecord } from './delivery-record.ts';

export const FORMAT_VERSION = 1;

/** Thrown on reading what a later release wrote. */
export class FormatError extends Error {
  constructor(what: string, version: unknown) {
    super(`${what} has format version ${String(version)}; this release reads version ${FORMAT_VERSION}`);
  }
}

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
  /** False until it is linked into its chain and each of its deliveries has an item. */
  routed: boolean;
  /** The ids of its nearest ancestors when it was routed. Only a hint, which lets a successor read them in one request. */
  lineage?: string[] | undefined;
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

/** A stored alert, with all that shares its key. */
export interface Entry {
  record: AlertRecord;
  deliveries: DeliveryRecord[];
  /** The ids of the messages that reference it. */
  followers: string[];
}
