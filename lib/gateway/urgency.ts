import type { Alert } from '../cap/model.ts';
import { policyOf } from './message-types.ts';

/** An urgent message goes ahead of routine ones. A drill is routine, however severe it pretends to be. */
export function isUrgent(alert: Pick<Alert, 'msgType' | 'status' | 'info'>): boolean {
  const { isCancel, isWarning } = policyOf(alert);
  const isGrave = alert.info.some(({ severity, urgency }) => severity === 'Extreme' || urgency === 'Immediate');
  return isCancel ?? (isWarning === true && alert.status === 'Actual' && isGrave);
}
