// The one way in: every posted, polled or published alert is admitted here.
import { firstDifference } from '../../cap/equivalence.ts';
import type { Finding, Remark } from '../../cap/finding.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { AlertRecord, Entry, StoredDocument } from '../../store/records.ts';
import { keptUntil } from '../chain/retention.ts';
import { readStored } from '../chain/walk.ts';
import { deliveriesOf } from '../delivery/delivery.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { supersedes } from '../message-types.ts';
import { link, route, routeAlone, type Routing } from '../routing/route.ts';
import { isKnownCopy, takeOver } from './copies.ts';
import { checkIdentifier } from './identifier.ts';
import { examine, type Candidate, type Refusal, type Submission } from './validate.ts';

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

/**
 * If this throws, the alert may not be stored, or may be an Update or a Cancel that has not yet ended its ancestors.
 * Either way it can safely be submitted again.
 */
export async function admit(gateway: Gateway, submission: Submission): Promise<Admission> {
  const { store, log, meter } = gateway;
  const from = submission.origin.name;
  const candidate = await examine(gateway, submission);
  if (candidate.outcome === 'refused') {
    log.warn('alert refused', { from, cause: candidate.cause, detail: candidate.detail });
    meter?.record('Refused', 1);
    return candidate;
  }
  const { id, receivedAt, expiresAt, references } = candidate.record;
  candidate.record.keepUntil = keptUntil(gateway, Math.max(receivedAt, expiresAt));

  // A small alert that references nothing is stored at once, with nothing read first.
  const inline = references.length === 0 ? store.contents.inlineDocument(candidate.document) : undefined;
  const plain = inline && { ...candidate.record, document: inline };
  if (plain && (await store.alerts.create(plain))) return acceptPlain(gateway, candidate, plain);

  const { document, isStored } = await checkIdentifier(gateway, candidate);
  if (!isStored) {
    const record = { ...candidate.record, document: await store.contents.saveDocument(document) };
    if (await store.alerts.create(record)) return accept(gateway, record, document);
  }
  let stored = await readStored(store, id);
  if (stored.record.origin.kind === 'source' && submission.origin.kind === 'client') {
    const taken = await takeOver(gateway, { ...candidate, document }, stored.record);
    if (taken) return accept(gateway, taken.record, taken.document);
    stored = await readStored(store, id);
  }
  const admission = await compareWithStored(gateway, document, stored);
  log[admission.outcome === 'conflict' ? 'warn' : 'info'](`alert ${admission.outcome}`, { alertId: id, from });
  meter?.record(admission.outcome === 'conflict' ? 'Refused' : 'Duplicate', 1);
  return admission;
}

async function accept(gateway: Gateway, record: AlertRecord, document: StoredDocument): Promise<Admission> {
  announce(gateway, record);
  return reply(
    'accepted',
    record,
    document,
    await routeOrLink(gateway, record, () => route(gateway, record, document)),
  );
}

/** One read after the commit shows whether an earlier Cancel waits for this alert, or its identifier was used before. */
async function acceptPlain(gateway: Gateway, candidate: Candidate, record: AlertRecord): Promise<Admission> {
  const { alerts, contents } = gateway.store;
  let { document } = candidate;
  announce(gateway, record);
  const routing = await routeOrLink(gateway, record, async () => {
    if (await alerts.isAlone(record.id)) return routeAlone(gateway, record, document);
    ({ document } = await checkIdentifier(gateway, candidate));
    if (document === candidate.document) return route(gateway, record, document);
    const amended = { ...record, document: await contents.saveDocument(document) };
    await alerts.amend(record, amended.document);
    return route(gateway, amended, document);
  });
  return reply('accepted', record, document, routing);
}

function announce({ log, meter }: Gateway, { id, origin, summary }: AlertRecord): void {
  const { sender, identifier, sent, status, msgType } = summary;
  log.info('alert accepted', { alertId: id, from: origin.name, sender, identifier, sent, status, msgType });
  meter?.record('Accepted', 1);
}

/**
 * The alert is stored, so the sweeper will finish any routing that fails here. But the sender of an Update or a Cancel
 * must not be told that it is accepted while its warning could still start to go out. Then this throws.
 */
async function routeOrLink(gateway: Gateway, record: AlertRecord, routeIt: () => Promise<Routing>): Promise<Routing> {
  try {
    return await routeIt();
  } catch (fault) {
    gateway.log.error('alert not routed; left to the sweeper', { alertId: record.id, cause: messageOf(fault) });
    if (supersedes(record)) await link(gateway, record);
    return { deliveries: [], remarks: [] };
  }
}

function reply(
  outcome: 'accepted' | 'duplicate',
  record: AlertRecord,
  document: StoredDocument,
  { deliveries, remarks }: Routing,
): Admission {
  const findings = findingsOf(document, remarks);
  return {
    outcome,
    id: record.id,
    findings,
    signature: document.signature,
    deliveries: deliveriesOf({ record, deliveries }),
  };
}

async function compareWithStored(gateway: Gateway, document: StoredDocument, stored: Entry): Promise<Admission> {
  const { record } = stored;
  const first = await gateway.store.contents.loadDocument(record.document);
  const difference = firstDifference(first.alert, document.alert);
  if (difference === undefined || (await isKnownCopy(gateway, document.alert, stored))) {
    // The first post may have failed between its commit and its routing, and this one be its repeat.
    const routing = record.routed ? undefined : await routeOrLink(gateway, record, () => route(gateway, record, first));
    return reply('duplicate', record, document, {
      deliveries: routing?.deliveries[0] ? routing.deliveries : stored.deliveries,
      remarks: [],
    });
  }
  const detail =
    `an alert with this sender, identifier and sent is stored already, and differs at ${difference}. ` +
    'The first is kept; to change it, send an Update with an identifier of its own';
  return { outcome: 'conflict', id: record.id, detail };
}

/** What was found on arrival, and what is true of the alert's links now. */
export function findingsOf(document: StoredDocument, chainRemarks: readonly Remark[]): Finding[] {
  return [...document.findings, ...chainRemarks.map((remark) => ({ ...remark, line: document.referencesLine }))];
}
