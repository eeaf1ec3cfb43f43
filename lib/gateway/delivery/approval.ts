// The stage that holds a message for an operator.
import { policyOf } from '../message-types.ts';
import type { Context, StageResult } from './context.ts';

export function approval({ destination, record, delivery, earlier, ready, deadline }: Context): StageResult {
  if (destination.mode !== 'approve' || delivery.released.includes('approval') || ready?.reachesPublic === false)
    return undefined;
  const cancelsAWarningThatWentOut =
    policyOf(record).isCancel && earlier.some(({ disseminated }) => disseminated !== false);
  if (cancelsAWarningThatWentOut) return undefined;
  const reason = { code: 'approval', deadline: ready?.window && { at: deadline, rule: ready.window.rule } } as const;
  return { action: 'hold', hold: 'approval', reason, ready };
}
