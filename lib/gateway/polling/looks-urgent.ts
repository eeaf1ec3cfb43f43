// A quick guess at urgency, from the CAP fields in a feed's entry or in an alert. It decides only the order of intake.
import type { Alert, Info } from '../../cap/model.ts';
import { isUrgent } from '../urgency.ts';

const NAMES = '(status|msgType|severity|urgency)';
/** `<cap:severity>Extreme`, as CAP and the NWS write it, or `term="severity=Extreme"`, as Canada's feeds do. */
const FIELD = new RegExp(`<(?:[\\w.-]+:)?${NAMES}(?:\\s[^<>]*)?>\\s*(\\w+)|term=["']${NAMES}=(\\w+)`, 'g');

/** Undefined if the text does not say enough to rule urgency out. */
export function looksUrgent(text: Buffer | undefined): boolean | undefined {
  const stated: Partial<Record<string, string>> = {};
  for (const [, element, content, term, value] of text?.toString('latin1').matchAll(FIELD) ?? []) {
    stated[element ?? term ?? ''] = content ?? value;
    const { status = 'Actual', msgType = 'Alert', severity, urgency } = stated;
    if (isUrgent({ status, msgType, info: [{ severity, urgency } as Info] } as Alert)) return true;
  }
  return stated.msgType && stated.severity && stated.urgency ? false : undefined;
}
