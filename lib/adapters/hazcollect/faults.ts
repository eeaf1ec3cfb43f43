import type { Retry } from '../../gateway/destination.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { DmOpenError } from '../dm-open/error.ts';
import { retryAfterSeconds } from '../network.ts';

/** For a call that failed. Only a post can have changed anything. */
export function retryAfter(fault: unknown, now: number, call: 'post' | 'question' = 'question'): Retry {
  const { kind, retryAfter: header } =
    fault instanceof DmOpenError ? fault : { kind: 'no-reply', retryAfter: undefined };
  return {
    outcome: 'retry',
    reason: messageOf(fault),
    mayHaveArrived: call === 'post' && !['unreachable', 'unavailable', 'login'].includes(kind),
    retryAfterSeconds: retryAfterSeconds(header ?? null, now),
  };
}
