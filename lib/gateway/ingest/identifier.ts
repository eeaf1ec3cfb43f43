import { warning } from '../../cap/finding.ts';
import type { StoredDocument } from '../../store/records.ts';
import type { Gateway } from '../gateway.ts';
import type { Candidate } from './validate.ts';

/** Looks for alerts with this sender and identifier. Gives the document, with a warning if another has used them. */
export async function checkIdentifier(
  { store }: Gateway,
  { record, document, identifierLine }: Candidate,
): Promise<{ document: StoredDocument; isStored: boolean }> {
  const ids = await store.alerts.namesakes(record.summary);
  const [other, isStored] = [ids.find((id) => id !== record.id), ids.includes(record.id)];
  if (other === undefined) return { document, isStored };
  const message = `this sender has used the identifier before, in ${other}; with another sent, this is a new alert`;
  const reused = { ...warning('gateway.identifier-reused', '/alert/identifier', message), line: identifierLine };
  return { document: { ...document, findings: [...document.findings, reused] }, isStored };
}
