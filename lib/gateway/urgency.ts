import type { Alert } from '../cap/model.ts';

/** An urgent message never queues behind routine ones. A drill is routine, however severe it pretends to be. */
export function isUrgent({ msgType, status, info }: Pick<Alert, 'msgType' | 'status' | 'info'>): boolean {
  if (msgType === 'Cancel') return true;
  const isWarning = status === 'Actual' && (msgType === 'Alert' || msgType === 'Update');
  return isWarning && info.some(({ severity, urgency }) => severity === 'Extreme' || urgency === 'Immediate');
}
