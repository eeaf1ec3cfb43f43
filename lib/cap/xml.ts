import { quote } from './finding.ts';
import { isXmlSpace, type XmlElement } from './xml-element.ts';
import { parseFullXml } from './xml-full.ts';
import { parsePlainXml } from './xml-plain.ts';

export { MAX_DEPTH, type XmlAttribute, type XmlElement } from './xml-element.ts';

/** Parses a whole document. `linesBefore` is how many lines were cut from its start. Throws `Unreadable`. */
export function parseXml(text: string, linesBefore = 0): XmlElement {
  return parsePlainXml(text, linesBefore) ?? parseFullXml(text, linesBefore);
}

/** Trims XML's four whitespace characters only: to a schema, a no-break space is text. */
export function trimXml(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isXmlSpace(text.charCodeAt(start))) start++;
  while (end > start && isXmlSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  // Parsers turn these into newlines unless they are written as references.
  '\r': '&#13;',
  '\u0085': '&#133;',
  '\u2028': '&#8232;',
};
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** Escapes an element's text. Throws for a character that XML cannot hold at all. */
export function escapeXml(text: string): string {
  const illegal = NOT_XML.exec(text)?.[0].charCodeAt(0);
  if (illegal !== undefined) {
    throw new RangeError(`XML cannot hold U+${illegal.toString(16).toUpperCase().padStart(4, '0')}, in ${quote(text)}`);
  }
  return text.replace(/[&<>\r\u0085\u2028]/g, (character) => ESCAPES[character] ?? character);
}
