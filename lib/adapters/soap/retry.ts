import type { NotSent } from '../../gateway/destination.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { retryAfterSeconds } from '../network.ts';
import { SoapError } from './error.ts';

/** For a call that failed. Only a post can have changed anything. */
export function retryAfter(fault: unknown, now: number, call: 'post' | 'question' = 'question'): NotSent {
  const known = fault instanceof SoapError ? fault : undefined;
  return {
    outcome: 'retry',
    reason: messageOf(fault),
    status: known?.status,
    mayHaveArrived: call === 'post' && (known?.mayHaveArrived ?? true),
    retryAfterSeconds: retryAfterSeconds(known?.retryAfter ?? null, now),
  };
}
