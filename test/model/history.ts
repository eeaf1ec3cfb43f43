// What was seen from outside the gateway during one run. The checks read nothing else.
import type { Shape } from '../../lib/api/shapes.ts';
import type { Message } from './messages.ts';
import type { Command, DestinationName, Scenario, Submission } from './scenario.ts';

/** One call of a handler. */
export interface Invocation {
  label: string;
  startedAt: number;
  /** Its clock is this many milliseconds ahead. */
  skew: number;
  /** One of its requests to DynamoDB, SQS or the blob store met a fault, even one that the SDK overcame. */
  metFault: boolean;
  /**
   * It may have left work half done: it was stopped, the SDK gave up on a request, a write of its landed late, or it
   * took about as long as a lease.
   */
  wasCutOff: boolean;
  isStopped: boolean;
  /** When it first wrote to each delivery's item, by `keyOf`. For a worker, that is when it took the lease. */
  wrote: Record<string, number>;
  /** Its requests that have had no answer yet. */
  waitingFor: number;
  hasReturned: boolean;
}

export const keyOf = (alertId: string, destination: string) => `${alertId} ${destination}`;

/** A post that was answered with anything but 503. */
export interface Post extends Submission {
  status: number;
  id: string | undefined;
  answeredAt: number;
}

/** One request that carried a message to a destination. */
export interface Send {
  destination: DestinationName;
  message: Message;
  by: Invocation;
  leftAt: number;
  /** When the answer came, or the time limit did. */
  endedAt: number;
  answer: 'yes' | 'no' | 'later' | 'none';
  retryAfterSeconds?: number;
  /** When the destination acted on it, if it did. That is after `endedAt` for one that landed late. */
  takenAt?: number;
  /** The same for every attempt. HazCollect and IPAWS have none but the alert's identifier. */
  deliveryId: string;
  /** From the CAP that it carried, if any. */
  cap?: { status: string; note: string | undefined; picture?: string | undefined };
  /** The earlier messages that it tells the destination to end. */
  names: Message[];
}

/** An operator's request. It has no status if the handler was stopped. */
export interface Action extends Command {
  askedAt: number;
  answeredAt: number;
  status: number | undefined;
  by: Invocation;
}

/** An item of the table, as docs/storage.md describes it. */
export interface StoredItem {
  pk: string;
  sk: string;
  /** When the table may remove the item or, for a blob's item, when the sweeper may remove the blob. */
  goesAt: number | undefined;
  hasPolledCopy: boolean;
  /** The blobs that it names. */
  blobs: string[];
}

export interface History {
  scenario: Scenario;
  posts: Post[];
  /** The messages of the posts that got 503, or no answer. */
  unanswered: Message[];
  /** The polls that read the whole feed, and said that they had left nothing. */
  polls: { listed: Message[]; answeredAt: number }[];
  sends: Send[];
  actions: Action[];
  workers: Invocation[];
  /** How often each kind of fault was injected, and each rare path taken. */
  met: Record<string, number>;
  endedAt: number;
  /** The gateway's own account at the end. It is checked against the rest, and excuses nothing. */
  shown: Shape<'AlertSummary'>[];
  /** The account that an operator acted on, once the run had first settled. */
  reviewed?: { at: number; shown: Shape<'AlertSummary'>[] };
  original?: { message: Message; xml: string };
  /** What the table and the blob store hold at the end. */
  items: StoredItem[];
  blobs: string[];
}
