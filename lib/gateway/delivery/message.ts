// What a destination's `prepare` is given.
import { decode, relabelAsUtf8 } from '../../cap/decode.ts';
import { FindingList, type Change } from '../../cap/finding.ts';
import type { AlertRecord, Entry, StoredDocument } from '../../store/records.ts';
import type { Earlier, Message } from '../destination.ts';
import { supersedes } from '../message-types.ts';
import { deliveryTo, isConfirmed, mayHaveGoneOut } from './delivery.ts';

/** Of a message's ancestors, those that a destination has had or may have had. */
export function earlierAt(
  destination: string,
  ancestors: readonly Entry[],
  now: number,
  payloads?: ReadonlyMap<string, unknown>,
): Earlier[] {
  const received = ancestors.flatMap((entry) => {
    const delivery = deliveryTo(destination, entry);
    return delivery && mayHaveGoneOut(delivery, now) ? [{ record: entry.record, delivery }] : [];
  });
  const replaced = new Set(
    received.flatMap(({ record, delivery }) =>
      delivery.state === 'delivered' && supersedes(record) ? delivery.replaces : [],
    ),
  );
  return received.map(({ record, delivery }) => ({
    id: record.id,
    msgType: record.summary.msgType,
    sender: record.summary.sender,
    identifier: record.summary.identifier,
    sent: record.summary.sent,
    expiresAt: delivery.expiresAt ?? record.expiresAt,
    replaced: replaced.has(record.id),
    isSure: isConfirmed(delivery),
    hasEnded: record.ended !== undefined,
    disseminated: delivery.state === 'delivered' ? delivery.disseminated : undefined,
    payload: payloads?.get(record.id),
  }));
}

interface Parts extends Pick<Message, 'earlier' | 'now'> {
  record: AlertRecord;
  document: StoredDocument;
}

export function messageFor({ record: { id, receivedAt }, document, earlier, now }: Parts): Message {
  // A CAP 1.0 password is valid, but it is nobody else's business.
  const repairs: Change[] = document.findings
    .filter(({ level, code }) => level === 'repairable' || code === 'cap.password')
    .map(({ code, message }) => ({ code, message }));
  const original =
    repairs.length === 0 ? relabelAsUtf8(decode(document.original, document.charset, new FindingList())) : undefined;
  return { id, now, receivedAt, alert: document.alert, original, repairs, signed: document.signed, earlier };
}
