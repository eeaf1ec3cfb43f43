import { DEFAULT_MIME_TYPE } from './convert.ts';
import type { Alert } from './model.ts';
import { identityOf, parseReference, referenceEntries } from './references.ts';
import { instantOf } from './time.ts';

const TIMES = new Set(['sent', 'effective', 'onset', 'expires']);
const DEFAULTS: Record<string, string> = { language: 'en-US', mimeType: DEFAULT_MIME_TYPE };

/**
 * The path of the first place where two alerts say different things, or nothing if they are the same message.
 * Whitespace, the offset in which a time is written, the order of references, and stated defaults make no difference.
 */
export function firstDifference(a: Alert, b: Alert): string | undefined {
  return differ(a, b, 'alert', '/alert');
}

function differ(a: unknown, b: unknown, name: string, path: string): string | undefined {
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let index = 0; index < Math.max(a.length, b.length); index++) {
      const found = differ(a[index], b[index], name, `${path}[${index + 1}]`);
      if (found) return found;
    }
    return undefined;
  }
  if (isGroup(a) && isGroup(b)) {
    for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
      const found = differ(a[key], b[key], key, `${path}/${key}`);
      if (found) return found;
    }
    return undefined;
  }
  return a === b || meaningOf(a, name) === meaningOf(b, name) ? undefined : path;
}

function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function meaningOf(value: unknown, name: string): unknown {
  const text = value === undefined || value === '' ? DEFAULTS[name] : value;
  if (typeof text !== 'string') return text;
  if (TIMES.has(name)) return instantOf(text);
  if (name === 'derefUri') return text.replace(/\s+/g, '');
  if (name === 'language') return text.toLowerCase();
  if (name !== 'references') return text.replace(/\s+/g, ' ');
  const identities = referenceEntries(text).map((entry) => {
    const reference = parseReference(entry);
    return reference ? identityOf(reference) : entry;
  });
  return identities.sort().join(' ');
}
