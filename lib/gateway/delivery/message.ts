// What a destination's `prepare` is given.
import { decode, relabelAsUtf8 } from '../../cap/decode.ts';
import { FindingList, type Change } from '../../cap/finding.ts';
import type { AlertRecord, DeliveryRecord, Entry, StoredDocument } from '../../store/records.ts';
import { supersedes } from '../chain/walk.ts';
import { isSure, wentOut } from './state.ts';
import type { Earlier, Message } from '../destination.ts';

export function deliveryTo(destination: string, { deliveries }: Pick<Entry, 'deliveries'>): DeliveryRecord | undefined {
  return deliveries.find((delivery) => delivery.destination === destination);
}

/** What a destination was sent, by the alert's id. */
export type Payloads = ReadonlyMap<string, unknown>;

/** Of a message's ancestors, those that a destination has had or may have had. */
export function earlierAt(
  destination: string,
  ancestors: readonly Entry[],
  now: number,
  payloads?: Payloads,
): Earlier[] {
  const received = ancestors.flatMap((entry) => {
    const delivery = deliveryTo(destination, entry);
    return delivery && wentOut(delivery, now) ? [{ record: entry.record, delivery }] : [];
  });
  const replaced = new Set(
    received.flatMap(({ record, delivery }) =>
      delivery.state === 'delivered' && supersedes(record.summary) ? delivery.replaces : [],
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
    isSure: isSure(delivery),
    hasEnded: record.ended !== undefined,
    disseminated: delivery.state === 'delivered' ? delivery.disseminated : undefined,
    payload: payloads?.get(record.id),
  }));
}

export function messageFor(
  { id, receivedAt }: Pick<AlertRecord, 'id' | 'receivedAt'>,
  document: StoredDocument,
  earlier: Earlier[],
  now: number,
): Message {
  // A CAP 1.0 password is valid, but it is nobody else's business.
  const repairs: Change[] = document.findings
    .filter(({ level, code }) => level === 'repairable' || code === 'cap.password')
    .map(({ code, message }) => ({ code, message }));
  const original =
    repairs.length === 0 ? relabelAsUtf8(decode(document.original, document.charset, new FindingList())) : undefined;
  return { id, now, receivedAt, alert: document.alert, original, repairs, signed: document.signed, earlier };
}
