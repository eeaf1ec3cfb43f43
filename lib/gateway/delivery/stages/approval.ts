// The stage that holds a message for an operator.
import { policyOf } from '../../message-types.ts';
import type { Context, StageResult } from './context.ts';
import { isInDoubt } from '../delivery.ts';

export function approval(context: Context): StageResult {
  const { destination, record, delivery, earlier, ready, deadline, maySend, now } = context;
  if (destination.mode !== 'approve' || delivery.released.includes('approval')) return undefined;
  if (ready?.reachesPublic === false) return undefined;
  // A Cancel is never held if its warning has reached the public, or may have.
  if (policyOf(record).isCancel && earlier.some(({ disseminated }) => disseminated !== false)) return undefined;
  // The last attempt got no reply, so the destination may have this alert. Nothing is sent in this turn anyway,
  // and a hold would replace the stored payload, which we need in order to ask the destination about it.
  if (!maySend && isInDoubt(delivery, now)) return undefined;
  const reason = { code: 'approval', deadline: ready?.window && { at: deadline, rule: ready.window.rule } } as const;
  return { action: 'hold', hold: 'approval', reason, ready };
}
