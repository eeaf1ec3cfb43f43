// Making a document of an alert that is inside another.
import { isUtf8 } from 'node:buffer';
import { relabelAsUtf8 } from '../decode.ts';
import { Unreadable } from '../finding.ts';
import { NAMESPACES } from '../schema.ts';
import { parseXml } from '../xml.ts';
import { attributesOf, type Span } from './outline.ts';
import { markupOf, rootNameOf } from './root.ts';

const CAP_NAMESPACES: readonly unknown[] = Object.values(NAMESPACES);

/** The attribute that declares a name's prefix. */
const declarationFor = (name: string): string =>
  name.includes(':') ? `xmlns:${name.slice(0, name.indexOf(':'))}` : 'xmlns';

function declaredValue(span: Span | undefined, declaration: string): string | undefined {
  return span && (attributesOf(span).get(declaration) ?? declaredValue(span.parent, declaration));
}

export function namespaceOf(span: Span): string {
  return declaredValue(span, declarationFor(span.qualifiedName))?.slice(1, -1) ?? '';
}

/** One in a wrong namespace counts if it looks like CAP, so that the reader can say what is wrong with it. */
export function isAlert(span: Span): boolean {
  if (span.name !== 'alert') return false;
  const isListed = span.parent?.name === 'alerts';
  return isListed || CAP_NAMESPACES.includes(namespaceOf(span)) || span.children.some(({ name }) => name === 'sender');
}

/**
 * An element's own characters, with the declarations that it inherits and uses added to its start tag. No others are
 * added, since they would break a signature in the inclusive canonical form.
 */
export function standingAlone(text: string, span: Span, end: number): string {
  const inherited = [...undeclaredIn(span, end)].flatMap((declaration) => {
    const quoted = declaredValue(span.parent, declaration);
    return quoted === undefined || quoted.length === 2 ? [] : ` ${declaration}=${quoted}`;
  });
  const afterName = span.start + 1 + span.qualifiedName.length;
  return text.slice(span.start, afterName) + inherited.join('') + text.slice(afterName, end);
}

function undeclaredIn(span: Span, end: number): Set<string> {
  const names = span.attributes === '' ? [] : [...attributesOf(span).keys()];
  const prefixed = names.filter((name) => name.includes(':') && !/^xml(ns)?:/.test(name));
  const needed = new Set([span.qualifiedName, ...prefixed].map(declarationFor));
  for (const child of span.children) {
    if (child.start >= end) break;
    for (const declaration of undeclaredIn(child, end)) needed.add(declaration);
  }
  for (const name of names) needed.delete(name);
  return needed;
}

/** An alert that an element holds as text, escaped or in CDATA. `isBytes`: each character of `text` stands for a byte. */
export function escapedAlert(text: string, span: Span, isBytes: boolean): Buffer | undefined {
  if (span.children.length > 0) return undefined;
  const content = text.slice(span.contentStart, span.contentEnd);
  if (!/^\s*(&|<!\[CDATA\[)/.test(content) || !CAP_NAMESPACES.some((each) => content.includes(String(each))))
    return undefined;
  // A reference is to a character, not a byte, so the bytes are decoded first.
  const bytes = isBytes ? Buffer.from(content, 'latin1') : undefined;
  if (bytes && !isUtf8(bytes)) return undefined;
  const xml = unescaped(bytes?.toString() ?? content);
  return rootNameOf(xml) === 'alert' ? Buffer.from(relabelAsUtf8(xml)) : undefined;
}

/** An alert that EDXL-DE holds in base64. */
export function encodedAlert(text: string, span: Span): Buffer | undefined {
  if (span.name !== 'contentData') return undefined;
  const bytes = Buffer.from(unescaped(text.slice(span.contentStart, span.contentEnd)), 'base64');
  return rootNameOf(markupOf(bytes)) === 'alert' ? bytes : undefined;
}

/** Empty if the content is not well-formed. */
function unescaped(content: string): string {
  try {
    return parseXml(`<text>${content}</text>`).text.trim();
  } catch (fault) {
    if (fault instanceof Unreadable) return '';
    throw fault;
  }
}
