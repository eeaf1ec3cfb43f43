// Why a delivery is in its state, as data. The codes are public: docs/reasons.md lists them, and none is ever renamed.
import type { Scope } from '../cap/model.ts';

type None = unknown;
/** Words from outside the core: a destination's reply, or an adapter's or a filter's own explanation. */
interface Quoted {
  detail: string;
}
/** Another alert, by its id. */
interface Other {
  alertId: string;
}

export interface ReasonValues {
  // Pending
  queued: None;
  'chain-grew': None;
  'posted-by-client': { by: string };
  released: { by: string };
  retried: { by: string };
  'waiting-for-chain': Other;
  'waiting-for-priority': Other;
  'waiting-for-duplicate': { subject: string };
  'waiting-for-late-arrival': Other;
  'destination-down': Quoted;
  'attempt-failed': Quoted;
  'gateway-fault': Quoted;
  'too-slow': None;

  // Held
  approval: { deadline?: { at: number; rule: string } | undefined };
  duplicate: Other & { subject: string; doubt: 'other-text' | 'unconfirmed' | 'cancelled' };

  // Delivered
  'destination-remark': Quoted;
  'routing-remark': Quoted;
  'fell-short': Quoted;
  'unnamed-warning': { alertIds: string[] };
  'late-link': { alertIds: string[] };
  'recipient-error': Other & Quoted & { sender: string; isCertain: boolean };

  // Skipped
  superseded: Other;
  cancelled: Other;
  'successor-sent': Other;
  'successor-unconfirmed': Other;
  'no-match': { keys: string[] };
  draft: None;
  scope: { scope: Scope };
  'own-alert': { from: string };
  polled: { from: string };
  'other-status': None;
  'expired-on-arrival': { isNeverValid: boolean };
  'expired-while-held': None;
  'not-carried': Quoted;
  'dry-run': None;
  'already-sent': Other & { subject: string };
  'duplicate-stands': Other;
  discarded: { by: string; was?: { state: string; reason: Reason } | undefined };

  // Rejected, failed or unconfirmed
  unfit: Quoted;
  refused: Quoted;
  'unclear-reply': Quoted;
  expired: { last: Reason };
  'expired-unconfirmed': { last: Reason };
  'window-closed': { rule: string; last?: Reason | undefined };
  'destination-removed': None;
}

export type CodedReason = { [Code in keyof ReasonValues]: { code: Code } & ReasonValues[Code] }[keyof ReasonValues];

/** Stored as a sentence by a release that had no codes. The code is worked out from the sentence when it is read. */
export interface WordedReason {
  code: keyof ReasonValues | 'other';
  wording: string;
}

/** `note` is something further for a person to know, whatever the code. */
export type Reason = (CodedReason | WordedReason) & { note?: string | undefined };
export type ReasonCode = Reason['code'];
