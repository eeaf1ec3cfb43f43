// Everything that can happen to a delivery, and the states that each event may take it from and to.
import type {
  DeliveryState,
  Done,
  Hold,
  OperatorAction,
  Pending,
  PreparedForm,
  Undelivered,
} from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';

const OPEN = ['pending', 'held'] as const;
const UNDELIVERED = ['skipped', 'rejected', 'failed', 'unconfirmed'] as const;
const ANY = [...OPEN, 'delivered', ...UNDELIVERED] as const;

/** The state diagram in docs/architecture.md is tested against this table. An event with no `to` keeps the state. */
// prettier-ignore
export const TRANSITIONS: Record<Change['type'], { from: readonly DeliveryState[]; to?: readonly DeliveryState[] }> = {
  // By routing and the stages
  queue:   { from: [...OPEN, ...UNDELIVERED],                to: ['pending'] },
  wait:    { from: OPEN,                                     to: ['pending'] },
  park:    { from: OPEN,                                     to: ['pending'] },
  hold:    { from: OPEN,                                     to: ['held'] },
  end:     { from: OPEN,                                     to: UNDELIVERED },
  // By the destination's answers
  attempt: { from: OPEN,                                     to: ['pending', 'delivered', 'rejected', 'unconfirmed'] },
  confirm: { from: [...OPEN, ...UNDELIVERED],                to: ['delivered'] },
  // By an operator
  release: { from: ['held'],                                 to: ['pending'] },
  retry:   { from: ['pending', 'delivered', ...UNDELIVERED], to: ['pending'] },
  discard: { from: [...OPEN, ...UNDELIVERED],                to: ['skipped'] },
  seen:    { from: ['delivered'] },
  // Bookkeeping
  flag:    { from: ANY },
  start:   { from: OPEN },
  absent:  { from: ANY },
  watch:   { from: OPEN },
  restart: { from: ['pending'] },
};

export type DeliveryEvent = Change & {
  at: number;
  /** Recorded along with the change. */
  prepared?: Partial<PreparedForm> | undefined;
  /** The lease's holder knows whether it sent anything, so a lease that has run out leaves no doubt. */
  isByLeaseHolder?: boolean | undefined;
};

export type Change =
  /** To be looked at afresh, now. `forgetsReleases` if what an operator released is no longer what would be sent. */
  | { type: 'queue'; reason: Reason; forgetsReleases?: boolean }
  | ({ type: 'wait'; jitter: number } & Waiting)
  /** The destination is down, so the delivery waits in its backlog. */
  | { type: 'park'; reason: Reason; deadline: number }
  | { type: 'hold'; hold: Hold; reason: Reason; deadline: number }
  | { type: 'end'; status: Undelivered }
  | ({ type: 'attempt'; result: Delivered | Undelivered | Failure; ms: number; status?: number | undefined } & Details)
  /** We have learnt, outside an attempt, that the destination has the message. */
  | ({ type: 'confirm'; result: Delivered } & Details)
  /** `seen` is an operator's discard of what was delivered. */
  | { type: OperatorAction | 'seen'; by: string }
  /** A problem for a person, with a delivery that went out. `key` names the problem. */
  | { type: 'flag'; key: string; reason: Reason }
  /** The message is about to leave. */
  | { type: 'start'; leaseUntil?: number | undefined }
  /** The destination has said that it does not have the message. */
  | { type: 'absent' }
  /** Another delivery asks to be woken when this one next moves. */
  | { type: 'watch'; alertId: string; urgent: boolean | undefined }
  /** The process has started again, so no worker is alive and no wake-up is on its way. */
  | { type: 'restart' };

export interface Waiting {
  reason: Reason;
  backlog?: 'waiting';
  /** Of two deliveries that wait for each other, this is the one to go first. */
  goesFirst?: boolean;
}

export type Delivered = Done & { disseminated?: boolean | undefined };

/** An attempt that is to be repeated. */
export interface Failure extends Pick<Pending, 'state' | 'reason' | 'backlog' | 'awaitsLateArrival'> {
  mayHaveArrived: boolean;
  retryAfterSeconds?: number | undefined;
  deadline: number;
  jitter: number;
}

interface Details {
  /** From the reply, beside those of the prepared form. */
  details?: Record<string, string> | undefined;
}
