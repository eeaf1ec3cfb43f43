import { messageOf } from '../../gateway/gateway.ts';
import { redact } from '../redact.ts';

/**
 * - `unreachable`: the request certainly did not arrive.
 * - `unavailable`: HTTP turned it away before the service saw it, as with 503, 404, 429 or a redirect.
 * - `no-reply`: no answer that could be read, so the request may have taken effect.
 * - `login`: the COG, the user or their credentials were refused.
 * - `duplicate`: the server already has an alert with that sender and identifier.
 * - `refused`: any other fault that blames the request.
 * - `server-fault`: a fault that blames the server.
 * - `too-large`: the reply is over the limit. The request may have taken effect.
 */
export type SoapErrorKind =
  'unreachable' | 'unavailable' | 'no-reply' | 'login' | 'duplicate' | 'refused' | 'server-fault' | 'too-large';

interface ReplyHead {
  status?: number | undefined;
  retryAfter?: string | undefined;
}

export class SoapError extends Error {
  readonly kind: SoapErrorKind;
  /** The HTTP status of the reply, if one came. */
  readonly status: number | undefined;
  /** The reply's Retry-After header, as it came. */
  readonly retryAfter: string | undefined;

  constructor(kind: SoapErrorKind, message: string, { status, retryAfter }: ReplyHead = {}) {
    super(message);
    this.kind = kind;
    this.status = status;
    this.retryAfter = retryAfter;
  }

  /** Whether the server may have acted on the request. */
  get mayHaveArrived(): boolean {
    return this.kind === 'no-reply' || this.kind === 'too-large' || this.kind === 'server-fault';
  }
}

export function unreadableReply(why: string): SoapError {
  return new SoapError('no-reply', `the reply cannot be read: ${why}`);
}

const LONGEST_MESSAGE = 1000;

/**
 * A failed call as a client reports it. A server may repeat a secret in its fault, so no `cause` is kept.
 * `status` is that of the reply, if a whole reply came.
 */
export function reportable<Reported extends SoapError>(
  Report: new (kind: SoapErrorKind, message: string, head: ReplyHead) => Reported,
  method: string,
  fault: unknown,
  { secrets, status }: { secrets: readonly string[]; status: number | undefined },
): Reported {
  const known = fault instanceof SoapError ? fault : unreadableReply(messageOf(fault));
  const message = redact(known.message, secrets).replace(/\s+/g, ' ').slice(0, LONGEST_MESSAGE);
  return new Report(known.kind, `${method}: ${message}`, {
    status: status ?? known.status,
    retryAfter: known.retryAfter,
  });
}
