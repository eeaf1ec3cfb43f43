import { C14nCanonicalization, ExclusiveCanonicalization, findAncestorNs } from 'xml-crypto';
import { isElement, type Document, type Element } from './dom.ts';

export interface CanonicalForm {
  exclusive: boolean;
  comments: boolean;
  /** Those that the exclusive form treats as the inclusive one does. */
  prefixes: string[];
}

export const PLAIN_INCLUSIVE: CanonicalForm = { exclusive: false, comments: false, prefixes: [] };

/** The text that is hashed for a document, or for an element in its place. */
export function canonicalize(node: Document | Element, form: CanonicalForm): string {
  const ancestorNamespaces = isElement(node) ? findAncestorNs(node, '.') : [];
  return canonicalizerOf(form).process(node, { ancestorNamespaces, inclusiveNamespacesPrefixList: form.prefixes });
}

/** An element as a document of its own, with only those namespaces of its ancestors that it uses. */
export function standalone(node: Document | Element): string {
  return canonicalizerOf(PLAIN_INCLUSIVE).process(node, {});
}

function canonicalizerOf({ exclusive, comments }: CanonicalForm): C14nCanonicalization | ExclusiveCanonicalization {
  const canonicalizer = exclusive ? new ExclusiveCanonicalization() : new C14nCanonicalization();
  return Object.assign(canonicalizer, { includeComments: comments, nsCompare: byPrefix });
}

/** The standard puts `B` before `a`. xml-crypto sorts by the machine's locale. */
export function byPrefix(a: { prefix: string }, b: { prefix: string }): number {
  return Buffer.compare(Buffer.from(a.prefix), Buffer.from(b.prefix));
}
