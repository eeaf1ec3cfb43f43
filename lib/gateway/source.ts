// What the gateway knows of a source. Adapters implement this.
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
  system?: string;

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
}

export type Batch = {
  /** Oldest first. */
  offers: Offer[];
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
  load(signal: AbortSignal): Promise<Buffer>;
}
