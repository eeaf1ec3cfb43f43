import { shorten, type Finding } from '../../cap/finding.ts';
import { sha256 } from '../../store/keys.ts';
import type { Gateway } from '../gateway.ts';
import { keptUntil } from '../chain/retention.ts';

const MOST_FINDINGS_KEPT = 20;

export interface Unwanted {
  /** The document's name, for a person. */
  label: string;
  detail: string;
  findings?: readonly Finding[];
  bytes: Buffer;
}

/** Keeps a document that cannot be admitted for a person to see, since there is no sender to reply to. */
export async function setAside(
  gateway: Gateway,
  source: string,
  { label, detail, findings = [], bytes }: Unwanted,
): Promise<void> {
  const isError = ({ level }: Finding): number => Number(level === 'error');
  const entry = {
    id: sha256(bytes).slice(0, 32),
    label: shorten(label, 300),
    at: gateway.now(),
    detail: shorten(detail, 2000),
    findings: findings.toSorted((a, b) => isError(b) - isError(a)).slice(0, MOST_FINDINGS_KEPT),
  };
  const { contents, retention, sources } = gateway.store;
  const [original, keepUntil] = [await contents.save(bytes), keptUntil(gateway, entry.at)];
  await retention.keepBlobs([original], keepUntil);
  await sources.setAside(source, entry, original, keepUntil);
  gateway.meter?.record('SetAside', 1);
  gateway.log.warn('alert set aside', { from: source, label: entry.label, detail: entry.detail });
}
