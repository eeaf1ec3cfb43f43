// Everything that is decided about an arriving alert before it is stored. Nothing here writes.
import { randomUUID } from 'node:crypto';
import { error, quote, shorten, warning, type Finding, type Remark } from '../../cap/finding.ts';
import { expiryOf } from '../../cap/lifetime.ts';
import type { Alert } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import { followsOthers, referenceEntries, referencesOf } from '../../cap/references.ts';
import { signatureOf } from '../../cap/signature/signed-reading.ts';
import { instantOf, MINUTE } from '../../cap/time.ts';
import { alertIdOf } from '../../store/keys.ts';
import type { AlertRecord, Origin, StoredDocument, Summary } from '../../store/records.ts';
import { MAX_CHAIN } from '../chain/walk.ts';
import { isAllowedSender, matchDestinations } from '../routing/filter.ts';
import type { Gateway } from '../gateway.ts';
import { isUrgent } from '../urgency.ts';
import { resolveReferences } from './references.ts';

const MAX_NAME_LENGTH = 1024;
const CLOCK_TOLERANCE = 5 * MINUTE;

export interface Submission {
  bytes: Buffer;
  charset?: string | undefined;
  origin: Origin;
  /** The senders that it may post as. */
  senders: readonly string[];
  /** Refuses what would need a repair. */
  strict?: boolean | undefined;
  /** Certificates in PEM, one of which must have signed it. */
  trust?: readonly string[] | undefined;
}

export interface Refusal {
  outcome: 'refused';
  cause: 'too-large' | 'not-xml' | 'unusable' | 'sender';
  detail: string;
  findings: Finding[];
}

export interface Candidate {
  outcome: 'fit';
  record: Omit<AlertRecord, 'document'>;
  document: StoredDocument;
  identifierLine: number;
}

export async function examine(gateway: Gateway, submission: Submission): Promise<Candidate | Refusal> {
  const { bytes, charset, origin, senders, trust } = submission;
  const read = gateway.read(bytes, charset);
  const { reading, lineOf } = read;
  if (!reading.usable) return refusalFor(reading.findings);
  const { alert, version, valid, signed } = reading;
  const located = (remark: Remark): Finding => ({ ...remark, line: lineOf(remark.path) });

  if (!isAllowedSender(senders, alert.sender)) {
    return {
      outcome: 'refused',
      cause: 'sender',
      detail: `${origin.name} may not post as the sender ${quote(alert.sender)}`,
      findings: [],
    };
  }
  if (submission.strict && !valid) {
    const first = reading.findings.find(({ level }) => level === 'repairable')?.message ?? '';
    const detail = `the alert would need repair, and ${origin.name} is strict: ${first}`;
    return { outcome: 'refused', cause: 'unusable', detail, findings: reading.findings };
  }
  const tooMuch = exceededLimits(alert);
  if (tooMuch.length > 0) return refusalFor([...reading.findings, ...tooMuch.map(located)]);
  const now = gateway.now();
  const verified = signed || trust ? await signatureOf(bytes, read, { at: now, trust, charset }) : undefined;
  const found = [...reading.findings, ...(verified?.findings ?? [])];
  if (found.some(({ level }) => level === 'error')) return refusalFor(found);

  const id = alertIdOf(alert);
  const { references, remarks } = await resolveReferences(gateway, submission, alert, version);
  if (instantOf(alert.sent) > now + CLOCK_TOLERANCE) {
    remarks.push(
      warning(
        'gateway.sent-in-future',
        '/alert/sent',
        `sent, ${alert.sent}, is still to come; the alert is not held back for that`,
      ),
    );
  }

  const matched = await matchDestinations(gateway.destinations.values(), alert, origin);
  const findings = [...found, ...remarks.map(located)];
  return {
    outcome: 'fit',
    identifierLine: lineOf('/alert/identifier'),
    record: {
      id,
      receipt: randomUUID(),
      receivedAt: now,
      expiresAt: expiryOf(alert),
      origin,
      summary: summaryOf(alert),
      references,
      matched,
      routed: false,
      urgent: isUrgent(alert),
    },
    document: {
      original: bytes,
      charset,
      alert,
      version,
      valid,
      signed,
      signature: verified?.signature,
      findings,
      referencesLine: lineOf('/alert/references'),
    },
  };
}

function refusalFor(findings: Finding[]): Refusal {
  const [first, ...more] = findings.filter(({ level }) => level === 'error');
  const code = first?.code ?? '';
  const cause = code === 'xml.too-large' ? 'too-large' : code.startsWith('xml.') ? 'not-xml' : 'unusable';
  const others = more.length > 0 ? ` (and ${more.length} more, in findings)` : '';
  return { outcome: 'refused', cause, detail: `line ${first?.line ?? 1}: ${first?.message ?? ''}${others}`, findings };
}

/** CAP sets no bounds on these, but they are kept in the table's items, which have one. */
function exceededLimits(alert: Alert): Remark[] {
  const remarks = (['identifier', 'sender'] as const)
    .filter((name) => alert[name].length > MAX_NAME_LENGTH)
    .map((name) =>
      error(
        'gateway.name-too-long',
        `/alert/${name}`,
        `${name} is longer than the limit of ${MAX_NAME_LENGTH} characters`,
      ),
    );
  if (
    followsOthers(alert) &&
    Math.max(referencesOf(alert).length, referenceEntries(alert.references).length) > MAX_CHAIN
  ) {
    remarks.push(
      error(
        'gateway.too-many-references',
        '/alert/references',
        `there are more references than the limit of ${MAX_CHAIN}`,
      ),
    );
  }
  return remarks;
}

function summaryOf({ sender, identifier, sent, status, msgType, scope, note, info }: Alert): Summary {
  const short = (text: string | undefined, most: number): string | undefined => text && shorten(text, most);
  const eventCodes = [...new Set(info.flatMap(sameEventCodes))].filter((code) => code.length === 3).slice(0, 20);
  return {
    sender,
    identifier,
    sent,
    status,
    msgType,
    scope,
    eventCodes,
    event: short(info[0]?.event, 200),
    headline: short(info[0]?.headline, 300),
    note: short(note, 500),
  };
}
