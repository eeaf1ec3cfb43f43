import type { SourceSettings } from '../gateway/source.ts';
import type { ReadSecret, SourceFields } from './settings.ts';
import { readTrust } from './trust.ts';

/** What every kind of source has. */
export function sourceSettings(
  { name, type, everySeconds, authoritative, trust }: SourceFields & { type: string },
  readSecret: ReadSecret,
): SourceSettings {
  return { name, type, everySeconds, authoritative, trust: async () => trust && readTrust(trust, readSecret) };
}
