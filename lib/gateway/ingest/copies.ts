// One identity can arrive in several forms: as its client posted it, as a source carries it, and as we adapted it.
import { firstDifference } from '../../cap/equivalence.ts';
import { warning } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import type { AlertRecord, Entry, StoredDocument } from '../../store/records.ts';
import type { Candidate } from './validate.ts';
import type { Gateway } from '../gateway.ts';

/** Whether an alert that differs from the stored one is a copy that we sent out, or the one that was polled first. */
export async function isKnownCopy(gateway: Gateway, alert: Alert, { record, deliveries }: Entry): Promise<boolean> {
  const { contents } = gateway.store;
  const isSame = (copy: Alert | undefined): boolean => copy !== undefined && firstDifference(copy, alert) === undefined;
  if (record.polledCopy && isSame((await contents.loadDocument(record.polledCopy.document)).alert)) return true;
  for (const { destination: name, payload } of deliveries) {
    const destination = gateway.destinations.get(name);
    if (!destination?.capIn || !payload) continue;
    const cap = destination.capIn(await contents.loadPayload(payload));
    if (isSame(gateway.read(Buffer.from(cap), undefined).reading.alert)) return true;
  }
  return false;
}

/**
 * Stores a client's alert in the place of a polled copy, which is kept. Nothing if another client was first.
 * Whatever ended the copy is forgotten, and routing finds it again if it has authority over a client's alert too.
 */
export async function takeOver(
  gateway: Gateway,
  candidate: Candidate,
  polled: AlertRecord,
): Promise<{ record: AlertRecord; document: StoredDocument } | undefined> {
  const { contents, alerts } = gateway.store;
  const difference = firstDifference((await contents.loadDocument(polled.document)).alert, candidate.document.alert);
  const { ended } = polled;
  const note =
    ended && `the polled copy had been ${ended.state} by ${ended.by}; a polled message does not end a client's alert`;
  const message =
    `a copy${difference === undefined ? '' : ` that differs at ${difference}`} was polled from ${polled.origin.name} ` +
    `first; the destinations that have had it are not sent this one${note ? `; ${note}` : ''}`;
  const findings = [...candidate.document.findings, { ...warning('gateway.polled-first', '/alert', message), line: 1 }];
  const document = { ...candidate.document, findings };

  const matched = candidate.record.matched.map((match) => ({ ...match, note: note ?? match.note }));
  const onlyPolled = polled.matched.filter((match) => matched.every((each) => each.destination !== match.destination));
  const record: AlertRecord = {
    ...candidate.record,
    receivedAt: polled.receivedAt,
    document: await contents.saveDocument(document),
    matched: [...matched, ...onlyPolled],
    polledCopy: { from: polled.origin.name, document: polled.document, replacedAt: candidate.record.receivedAt, ended },
  };
  return (await alerts.replace(record, polled)) ? { record, document } : undefined;
}
