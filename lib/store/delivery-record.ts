// A delivery: one alert on its way to one destination. delivery-item.ts stores it.
import type { Change } from '../cap/finding.ts';
import type { Content } from './content.ts';
import type { Reason } from './reasons.ts';

// prettier-ignore
export const DELIVERY_STATES = [
  'pending', 'held', 'delivered', 'skipped', 'rejected', 'failed', 'unconfirmed',
] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

// prettier-ignore
export const HISTORY_EVENTS = [
  'queue', 'wait', 'park', 'hold', 'end', 'attempt', 'confirm', 'flag', 'release', 'retry', 'discard',
] as const;

export type Hold = 'approval' | 'duplicate';
export type OperatorAction = 'release' | 'retry' | 'discard';

export interface Pending {
  state: 'pending';
  reason: Reason;
  needsPerson: false;
  nextAttemptAt: number;
  /** An early wake-up may cut the wait short, but not to before this time. */
  notBefore: number;
  /** When the sweeper wakes it, if nothing else has. Later than `nextAttemptAt` if a queue message is to wake it first. */
  sweepAt: number;
  /** Its place in the destination's backlog. A `failed` delivery may be at fault itself, so no other waits for it. */
  backlog?: 'waiting' | 'failed' | undefined;
  /** It waits for its destination to answer again, and expires at this time. */
  parkedUntil?: number | undefined;
  /** It is pending only in case an earlier message arrives late, so its successors do not wait for it. */
  awaitsLateArrival?: boolean | undefined;
}

export interface Held {
  state: 'held';
  reason: Reason;
  needsPerson: true;
  hold: Hold;
  heldUntil: number;
}

export interface Done {
  state: 'delivered';
  /** Absent if all went well. */
  reason?: Reason | undefined;
  needsPerson: boolean;
}

export type Undelivered = { reason: Reason } & (
  { state: 'skipped' | 'rejected'; needsPerson: boolean } | { state: 'failed' | 'unconfirmed'; needsPerson: true }
);

export type DeliveryStatus = Pending | Held | Done | Undelivered;

/** What the adapter made of the alert. */
export interface PreparedForm {
  /** The earlier messages of the chain that the destination had at the time. */
  replaces: string[];
  changes: Change[];
  /** What was sent, or would have been. */
  payload?: Content | undefined;
  /** The few things in the payload or the reply that an operator looks at first. */
  details?: Record<string, string> | undefined;
  /** When the message stops being in force at this destination. */
  expiresAt?: number | undefined;
  /** The alert that went instead, where the destination takes the two for one message. */
  duplicateOf?: string | undefined;
}

export interface HistoryEntry {
  at: number;
  event: (typeof HISTORY_EVENTS)[number];
  state: DeliveryState;
  reason?: Reason | undefined;
  /** How long an attempt took, and the HTTP status of its reply. */
  ms?: number | undefined;
  status?: number | undefined;
  /** The operator. */
  by?: string | undefined;
}

export interface DeliveryKey {
  alertId: string;
  destination: string;
}

export interface DeliveryFacts extends DeliveryKey, PreparedForm {
  /** Random, and new with every write, which names the revision that it replaces. Empty until the first write. */
  revision: string;
  /** The alert's, so that deliveries are listed in the order of their alerts. */
  receivedAt: number;
  updatedAt: number;
  keepUntil?: number | undefined;
  urgent?: boolean | undefined;
  /** At a destination that has priorities of its own. Lower goes first. */
  rank?: number | undefined;

  /** A worker has the delivery until then, or stopped without giving it back. */
  lease?: { id: string; until: number } | undefined;
  /** Other alerts whose deliveries to this destination are to be woken when this one next moves. */
  waiters?: { alertId: string; urgent?: boolean | undefined }[] | undefined;

  /** Times that sending was tried, including those that failed at a question asked before the send. */
  attempts: number;
  /** Times that the message itself left, and when it last did. */
  sends: number;
  sentAt?: number | undefined;
  /** Times that it had to wait for something else. */
  waits: number;
  /** An attempt got no answer, so the destination may have the message whatever the state says. */
  mayHaveArrived: boolean;
  disseminated?: boolean | undefined;

  /** Names the problems that have been put before a person, so that none is raised twice. */
  flags?: string[] | undefined;
  /** A problem that was raised before the send was recorded. It shows once the delivery ends. */
  earlyFlag?: Reason | undefined;
  /** The holds that an operator has lifted. */
  released: Hold[];
  /** Times that an operator has had it sent again after it was delivered. */
  resends: number;
  actions: { action: OperatorAction; by: string; at: number; was: DeliveryState }[];

  /** Oldest first. */
  history: HistoryEntry[];
  historyOmitted: number;
}

export type DeliveryRecord = DeliveryFacts & DeliveryStatus;
