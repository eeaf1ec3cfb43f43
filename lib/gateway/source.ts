// What the gateway knows of a source. Adapters implement this.
import type { Finding } from '../cap/finding.ts';
import type { Checkable } from './checkup.ts';

export interface SourceSettings {
  name: string;
  type: string;
  everySeconds: number;
  /** Its messages may supersede any alert, whoever sent or posted it. */
  authoritative: boolean;
  /** The certificates, in PEM, one of which must have signed each alert. Nothing if none need be signed. */
  trust(): Promise<string[] | undefined>;
}

export interface Source extends SourceSettings, Checkable {
  /** The outside system that it reads, to which its alerts never return. */
  system?: string | undefined;
  /** It withdraws documents whether or not we have had them, so the gateway keeps track of those it has not. */
  withdraws?: boolean;

  /** Whatever is new since a position, and perhaps more. Throws, naming the cause, if the source cannot be read. */
  read(position: Position, signal: AbortSignal): Promise<Batch>;

  /** Whatever was posted, or sent, since a time. */
  readSince?(since: number, by: BackfillBy, signal: AbortSignal): Promise<Offer[]>;
}

export const BACKFILL_BY = ['posted', 'sent'] as const;
export type BackfillBy = (typeof BACKFILL_BY)[number];

export interface Position {
  /** That of the last batch that was stored whole. It means something only to the source. */
  cursor: string | undefined;
  /** Milliseconds, by our clock, since that batch was asked for; or, with no cursor, since the first poll. */
  age: number;
  now: number;
}

export type Batch = {
  /** Oldest first. */
  offers: Offer[];
  /** It may still have documents that were offered before and are not among these. */
  isPartial?: boolean;
  /** Asked for if the cursor does not move on: one for the same place, that holds what the source has learnt since. */
  amendedCursor?(): string | undefined;
} & (
  | { cursor: string }
  | {
      /** Why these are not all that there is. The cursor then stays where it was. */
      shortfall: string;
    }
);

/** One document that a source has. */
export interface Offer {
  /** The same whenever this document is offered, so that it is loaded and admitted once. */
  key: string;
  /** What a person would know it by, even if it turns out to be unreadable. */
  label: string;
  /** Tells it from other documents with that label. Unlike the key, it stays when only the listing changes. */
  identity?: string;
  /** What the source said of it, to be set aside in its place if it cannot be had. */
  listing?: Buffer;
  /** If it throws, it is tried again, unless the fault is `Unobtainable`. */
  load(signal: AbortSignal): Promise<Buffer | Loaded[]>;
}

/** An alert, with what is known of it from outside. */
export interface Loaded {
  bytes: Buffer;
  charset?: string | undefined;
  /** Of the wrapper that it was cut out of. */
  findings?: readonly Finding[];
  /** In place of the source's. */
  system?: string | undefined;
}

/** No use trying again. */
export class Unobtainable extends Error {}

/** Not tried, since the source has asked us to wait. */
export class Postponed extends Error {}
