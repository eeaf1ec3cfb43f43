/**
 * - `unreachable`: the request certainly did not arrive.
 * - `unavailable`: HTTP turned it away before the service saw it, as with 503, 404, 429 or a redirect.
 * - `no-reply`: no answer that could be read, so the request may have taken effect.
 * - `login`: the COG, user or password was refused.
 * - `duplicate`: the server already has an alert with that sender and identifier.
 * - `refused`: any other fault that blames the request.
 * - `server-fault`: a fault that blames the server.
 * - `too-large`: the reply is over the limit. The request may have taken effect.
 */
export type DmOpenErrorKind =
  'unreachable' | 'unavailable' | 'no-reply' | 'login' | 'duplicate' | 'refused' | 'server-fault' | 'too-large';

export class DmOpenError extends Error {
  override readonly name = 'DmOpenError';
  readonly kind: DmOpenErrorKind;
  /** The reply's Retry-After header, as it came. */
  readonly retryAfter: string | undefined;

  constructor(kind: DmOpenErrorKind, message: string, retryAfter?: string) {
    super(message);
    this.kind = kind;
    this.retryAfter = retryAfter;
  }
}

export function unreadableReply(why: string): DmOpenError {
  return new DmOpenError('no-reply', `the reply cannot be read: ${why}`);
}

export function causeOf(fault: unknown): string {
  // Node gives a connection that failed at each of a name's addresses as an AggregateError with no message.
  if (fault instanceof AggregateError && fault.message === '') return fault.errors.map(causeOf).join('; ');
  return fault instanceof Error ? fault.message : String(fault);
}
