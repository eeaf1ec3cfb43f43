// Where each element of a wrapper starts and ends. A strict parser stops at the first bad entry, and a loose one
// rewrites the text, so this only finds tags. Whatever is cut out by it is then parsed in earnest.
import { Unreadable } from '../finding.ts';
import { lineAt } from '../lines.ts';
import { mostElementsIn, tooManyElements } from '../xml-element.ts';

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
  /** Kept by `attributesOf`, since each alert asks for those of all its ancestors. */
  parsedAttributes: ReadonlyMap<string, string> | undefined;
}

/** Far above what is ever nested: this is room for HTML's unclosed tags in an entry. */
const MOST_OPEN = 500;

const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)|<\?.*?(?:\?>|$)|<(\/?)([^\s<>/!?"']+)(?=[\s/>])([^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,200})>/gs;

const ATTRIBUTE = /\s([^\s="']+)\s*=\s*("[^"]*"|'[^']*')/g;
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

/** The elements at the top of a text, of which well-formed XML has one. */
export function outline(text: string, onStrayEndTag?: (name: string, end: number) => void): Span[] {
  const roots: Span[] = [];
  const open: Span[] = [];
  // So that a stray end tag costs no search.
  const openByName = new Map<string, number>();
  const count = (name: string, change: number): unknown => openByName.set(name, (openByName.get(name) ?? 0) + change);
  let room = mostElementsIn(text);
  for (const { 0: tag, 1: slash, 2: qualifiedName, 3: attributes = '', index: start } of text.matchAll(MARKUP)) {
    if (qualifiedName === undefined) continue;
    const after = start + tag.length;
    const name = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    if (slash) {
      if (!openByName.get(qualifiedName)) {
        onStrayEndTag?.(name, after);
        continue;
      }
      const depth = open.findLastIndex((span) => span.qualifiedName === qualifiedName);
      for (const [level, span] of open.splice(depth).entries()) {
        count(span.qualifiedName, -1);
        span.isClosed = level === 0;
        span.contentEnd = start;
        span.end = span.isClosed ? after : start;
      }
      continue;
    }
    if (--room < 0) throw tooManyElements(text, lineAt(text, start));
    const isClosed = attributes.endsWith('/');
    const end = isClosed ? after : text.length;
    const parent = open.at(-1);
    const span: Span = {
      qualifiedName,
      name,
      attributes,
      start,
      contentStart: after,
      contentEnd: end,
      end,
      isClosed,
      parent,
      children: [],
      parsedAttributes: undefined,
    };
    (parent?.children ?? roots).push(span);
    if (isClosed) continue;
    count(qualifiedName, 1);
    if (open.push(span) > MOST_OPEN)
      throw new Unreadable('xml.too-deep', lineAt(text, start), `more than ${MOST_OPEN} elements are open at once`);
  }
  return roots;
}

/** Each attribute's name, with its value as it is written, quotes and all. */
export function attributesOf(span: Span): ReadonlyMap<string, string> {
  if (span.attributes === '' || span.attributes === '/') return NO_ATTRIBUTES;
  return (span.parsedAttributes ??= new Map(
    Array.from(span.attributes.matchAll(ATTRIBUTE), ([, name = '', quoted = '']) => [name, quoted]),
  ));
}

/** The outermost that pass a test. One that lacks its end tag has swallowed its later siblings, so they count too. */
export function findSpans(spans: readonly Span[], isWanted: (span: Span) => boolean): Span[] {
  const found: Span[] = [];
  const visit = (span: Span): void => {
    const wanted = isWanted(span);
    if (wanted) found.push(span);
    if (!wanted || !span.isClosed) span.children.forEach(visit);
  };
  spans.forEach(visit);
  return found;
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
