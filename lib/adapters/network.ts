import { messageOf } from '../gateway/gateway.ts';

/** Failures that come before any of a request is sent: in looking up, connecting, or agreeing on TLS. */
const BEFORE_SENDING =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(TLS_|SSL_WRONG)/;

/** What a `fetch` that threw says about whether its request arrived. */
export function networkFault(fault: unknown): { reason: string; mayHaveArrived: boolean } {
  const cause = (fault instanceof Error && fault.cause) || fault;
  const first: unknown = cause instanceof AggregateError ? cause.errors[0] : cause;
  const { code, syscall } = first as { code?: unknown; syscall?: unknown };
  const neverLeft = syscall === 'connect' || BEFORE_SENDING.test(String(code)) || messageOf(first) === 'bad port';
  return {
    reason: `${neverLeft ? 'cannot be reached' : 'no answer'}: ${messageOf(first)}`,
    mayHaveArrived: !neverLeft,
  };
}

/** Reads a Retry-After header, which holds either seconds or a date. */
export function retryAfterSeconds(header: string | null, now: number): number | undefined {
  if (header === null) return undefined;
  const seconds = /^\d+$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - now) / 1000);
  return seconds > 0 ? seconds : undefined;
}

/** Aborts with `signal`, or after that many seconds. */
export function withTimeLimit(signal: AbortSignal, seconds: number): AbortSignal {
  // Not AbortSignal.timeout, whose signal can be collected before it fires when only AbortSignal.any holds it.
  const limit = new AbortController();
  setTimeout(() => limit.abort(new Error(`no answer within ${seconds} s`)), seconds * 1000).unref();
  return AbortSignal.any([signal, limit.signal]);
}
