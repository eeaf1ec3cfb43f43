import { firstDifference } from '../../cap/equivalence.ts';
import type { Finding, Remark } from '../../cap/finding.ts';
import type { AlertRecord, DeliveryRecord, Entry, StoredDocument } from '../../store/records.ts';
import { isKnownCopy, takeOver } from './copies.ts';
import { newDelivery } from '../delivery/state.ts';
import { examine, type Candidate, type Refusal, type Submission } from './validate.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { deliveryTo } from '../delivery/message.ts';
import { keptUntil } from '../chain/retention.ts';
import { readStored, route } from '../routing/route.ts';

export type Admission =
  | {
      outcome: 'accepted' | 'duplicate';
      id: string;
      findings: Finding[];
      signature: StoredDocument['signature'];
      deliveries: DeliveryRecord[];
    }
  | { outcome: 'conflict'; id: string; detail: string }
  | Refusal;

/** The one way in. If it throws, the alert may not be stored, and can safely be submitted again. */
export async function admit(gateway: Gateway, submission: Submission): Promise<Admission> {
  const admission = await decide(gateway, submission);
  gateway.meter?.record(METRIC_OF[admission.outcome], 1);
  return admission;
}

const METRIC_OF = { accepted: 'Accepted', duplicate: 'Duplicate', conflict: 'Refused', refused: 'Refused' } as const;

async function decide(gateway: Gateway, submission: Submission): Promise<Admission> {
  const candidate = await examine(gateway, submission);
  const from = submission.origin.name;
  if (candidate.outcome === 'refused') {
    gateway.log.warn('alert refused', { from, cause: candidate.cause, detail: candidate.detail });
    return candidate;
  }

  const { id, receivedAt, expiresAt } = candidate.record;
  candidate.record.keepUntil = keptUntil(gateway, Math.max(receivedAt, expiresAt));
  if (!candidate.isKnown) {
    const record = { ...candidate.record, document: await gateway.store.contents.saveDocument(candidate.document) };
    if (await gateway.store.alerts.create(record)) return accepted(gateway, record, candidate.document);
  }
  let stored = await readStored(gateway, id);
  if (stored.record.origin.kind === 'source' && submission.origin.kind === 'client') {
    const taken = await takeOver(gateway, candidate, stored.record);
    if (taken) return accepted(gateway, taken.record, taken.document);
    stored = await readStored(gateway, id);
  }
  const admission = await compareWithStored(gateway, candidate, stored);
  gateway.log[admission.outcome === 'conflict' ? 'warn' : 'info'](`alert ${admission.outcome}`, { alertId: id, from });
  return admission;
}

async function accepted(gateway: Gateway, record: AlertRecord, document: StoredDocument): Promise<Admission> {
  const { id, origin, summary } = record;
  const { sender, identifier, sent, status, msgType } = summary;
  gateway.log.info('alert accepted', { alertId: id, from: origin.name, sender, identifier, sent, status, msgType });

  // The alert is committed, so no fault from here on may turn the answer into a failure.
  const { deliveries, remarks } = await route(gateway, record, document).catch((fault: unknown) => {
    gateway.log.error('alert not routed; left to the sweeper', { alertId: id, cause: messageOf(fault) });
    return { deliveries: [], remarks: [] };
  });
  return {
    outcome: 'accepted',
    id,
    findings: findingsOf(document, remarks),
    signature: document.signature,
    deliveries: deliveriesOf({ record, deliveries }),
  };
}

async function compareWithStored(gateway: Gateway, { document }: Candidate, stored: Entry): Promise<Admission> {
  const { id } = stored.record;
  const first = await gateway.store.contents.loadDocument(stored.record.document);
  const difference = firstDifference(first.alert, document.alert);
  if (difference === undefined || (await isKnownCopy(gateway, document.alert, stored)))
    return {
      outcome: 'duplicate',
      id,
      findings: document.findings,
      signature: document.signature,
      deliveries: deliveriesOf(stored),
    };
  const detail =
    `an alert with this sender, identifier and sent is stored already, and differs at ${difference}. ` +
    'The first is kept; to change it, send an Update with an identifier of its own';
  return { outcome: 'conflict', id, detail };
}

/** What was found on arrival, and what is true of the alert's links now. */
export function findingsOf(document: StoredDocument, chainRemarks: readonly Remark[]): Finding[] {
  return [...document.findings, ...chainRemarks.map((remark) => ({ ...remark, line: document.referencesLine }))];
}

/** Between the commit and the routing, a matched destination has no item yet. It is pending all the same. */
export function deliveriesOf(entry: Pick<Entry, 'record' | 'deliveries'>): DeliveryRecord[] {
  const { record, deliveries } = entry;
  if (record.routed) return deliveries;
  const unrouted = record.matched.filter(({ destination }) => !deliveryTo(destination, entry));
  return [...deliveries, ...unrouted.map(({ destination }) => newDelivery(record, destination, record.receivedAt))];
}
