// A recipient may take an alert and refuse it afterwards, in a CAP Error of its own.
import type { AlertRecord, Entry } from '../../store/records.ts';
import { isInFlight, wentOut } from '../delivery/state.ts';
import type { Gateway } from '../gateway.ts';

/** An Error does not say which destination it is from, so it raises an alarm and changes no delivery. */
export function reportRecipientError(gateway: Gateway, answer: AlertRecord, ancestors: readonly Entry[]): void {
  const { msgType, sender, note } = answer.summary;
  if (msgType !== 'Error') return;
  const now = gateway.now();
  for (const { record, deliveries } of ancestors) {
    const isAnswered = answer.references.some(({ id }) => id === record.id) && record.summary.sender !== sender;
    // A quick station answers before our worker has recorded the send.
    const hasLeft = deliveries.some((delivery) => wentOut(delivery, now) || isInFlight(delivery, now));
    if (!isAnswered || !hasLeft || record.summary.status !== 'Actual') continue;
    gateway.log.warn('recipient error', { alertId: record.id, by: answer.id, sender, reason: note });
    gateway.meter?.record('RecipientErrors', 1);
  }
}
