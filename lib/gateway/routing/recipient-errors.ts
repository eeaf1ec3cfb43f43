// A recipient may take an alert and refuse it afterwards, in a CAP Error of its own.
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';
import { commit } from '../delivery/commit.ts';
import { isInFlight, mayHaveGoneOut } from '../delivery/delivery.ts';
import type { Gateway } from '../gateway.ts';
import { policyOf } from '../message-types.ts';

/** Puts the refused deliveries of an Actual alert before a person. An Error from the alert's own sender is a correction. */
export async function flagRefusals(gateway: Gateway, answer: AlertRecord, ancestors: readonly Entry[]): Promise<void> {
  if (!policyOf(answer).reportsRefusal) return;
  const { sender, note = '' } = answer.summary;
  const isNew = ({ flags }: DeliveryRecord): boolean => !flags?.includes(answer.id);
  for (const { record, deliveries } of ancestors) {
    const isAnswered = answer.references.some(({ id }) => id === record.id) && record.summary.sender !== sender;
    if (!isAnswered || record.summary.status !== 'Actual') continue;
    const suspects = deliveriesMeant(gateway, answer, deliveries);
    const reason = {
      code: 'recipient-error',
      alertId: answer.id,
      sender,
      detail: note,
      isCertain: suspects.length === 1,
    } as const;
    const event = { type: 'flag', at: gateway.now(), key: answer.id, reason } as const;
    const flagged = await Promise.all(
      suspects.filter(isNew).map((delivery) => commit(gateway, delivery, [event], isNew)),
    );
    if (!flagged.some(Boolean)) continue;
    gateway.log.warn('recipient error', { alertId: record.id, by: answer.id, sender, reason: note });
    gateway.meter?.record('RecipientErrors', 1);
  }
}

/** An Error does not say which destination it is about. `sameAs` may; failing that, a channel is the likeliest. */
function deliveriesMeant(
  gateway: Gateway,
  { origin }: AlertRecord,
  deliveries: readonly DeliveryRecord[],
): DeliveryRecord[] {
  const now = gateway.now();
  // A quick station answers before our worker has recorded the send.
  const sent = deliveries.filter((delivery) => mayHaveGoneOut(delivery, now) || isInFlight(delivery, now));
  const named = sent.filter(({ destination }) => gateway.destinations.get(destination)?.sameAs.includes(origin.name));
  const channels = sent.filter(({ destination }) => gateway.destinations.get(destination)?.isChannel);
  return [named, channels].find(({ length }) => length > 0) ?? sent;
}
