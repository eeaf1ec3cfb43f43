// Where each element of a wrapper starts and ends. A strict parser stops at the first bad entry, and a loose one
// rewrites the text, so this only finds tags. Whatever is cut out by it is then parsed in earnest.
import { Unreadable } from '../finding.ts';
import { lineAt } from '../lines.ts';

export interface Span {
  qualifiedName: string;
  /** Without its prefix. */
  name: string;
  /** As they are written. */
  attributes: string;
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
  /** If not, it ends where its parent does. */
  isClosed: boolean;
  parent: Span | undefined;
  children: Span[];
}

/** Far above what is ever nested: this is room for HTML's unclosed tags in an entry. */
const MOST_OPEN = 500;

const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)|<\?.*?(?:\?>|$)|<(\/?)([^\s<>/!?"']+)(?=[\s/>])([^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,200})>/gs;

/** The elements at the top of a text, of which well-formed XML has one. */
export function outline(text: string): Span[] {
  const roots: Span[] = [];
  const open: Span[] = [];
  for (const { 0: tag, 1: slash, 2: qualifiedName, 3: attributes = '', index: start } of text.matchAll(MARKUP)) {
    if (qualifiedName === undefined) continue;
    const after = start + tag.length;
    if (slash) {
      const depth = open.findLastIndex((span) => span.qualifiedName === qualifiedName);
      if (depth < 0) continue;
      for (const [level, span] of open.splice(depth).entries()) {
        span.isClosed = level === 0;
        span.contentEnd = start;
        span.end = span.isClosed ? after : start;
      }
      continue;
    }
    const isClosed = attributes.endsWith('/');
    const end = isClosed ? after : text.length;
    const parent = open.at(-1);
    const name = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    const place = { start, contentStart: after, contentEnd: end, end };
    const span: Span = { qualifiedName, name, attributes, isClosed, parent, children: [], ...place };
    (parent?.children ?? roots).push(span);
    if (!isClosed && open.push(span) > MOST_OPEN)
      throw new Unreadable('xml.too-deep', lineAt(text, start), `more than ${MOST_OPEN} elements are open at once`);
  }
  return roots;
}

/** Each attribute's name, with its value as it is written, quotes and all. */
export function attributesOf({ attributes }: Span): Map<string, string> {
  const found = attributes.matchAll(/\s([^\s="']+)\s*=\s*("[^"]*"|'[^']*')/g);
  return new Map([...found].map(([, name = '', quoted = '']) => [name, quoted]));
}

/** The outermost that pass a test. One that lacks its end tag has swallowed its later siblings, so they count too. */
export function findSpans(spans: readonly Span[], isWanted: (span: Span) => boolean): Span[] {
  return spans.flatMap((span) => {
    if (!isWanted(span)) return findSpans(span.children, isWanted);
    return span.isClosed ? [span] : [span, ...findSpans(span.children, isWanted)];
  });
}

/** Gives the lines of places in a text, which must be asked for in order. */
export function lineCounter(text: string): (index: number) => number {
  let [line, counted] = [1, 0];
  return (index) => {
    line += lineAt(text.slice(counted, index), index - counted) - 1;
    counted = index;
    return line;
  };
}
