// The stage that holds a message for an operator.
import { policyOf } from '../../message-types.ts';
import type { Context, StageResult } from './context.ts';
import { isInDoubt } from '../delivery.ts';

export function approval(context: Context): StageResult {
  const { destination, record, delivery, earlier, ready, deadline, isSending, now } = context;
  if (destination.mode !== 'approve' || delivery.released.includes('approval')) return undefined;
  if (ready?.reachesPublic === false) return undefined;
  // The Cancel of a warning that went out is never held.
  if (policyOf(record).isCancel && earlier.some(({ disseminated }) => disseminated !== false)) return undefined;
  // The last attempt got no reply, so the destination may have this alert. Until it can be asked, nothing is sent, and
  // the alert is not held either, since a hold would replace the payload that we need for asking.
  if (!isSending && isInDoubt(delivery, now)) return undefined;
  const reason = { code: 'approval', deadline: ready?.window && { at: deadline, rule: ready.window.rule } } as const;
  return { action: 'hold', hold: 'approval', reason, ready };
}
