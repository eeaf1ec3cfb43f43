import { SaxesParser } from 'saxes';
import { quote, Unreadable } from './finding.ts';

export const MAX_DEPTH = 32;

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  readonly line: number;
  readonly parent: XmlElement | undefined;
  readonly prefixes: Prefixes;
  /** Apart from namespace declarations. */
  attributes: readonly XmlAttribute[];
  children: XmlElement[] | undefined;
  /** The text directly inside, with CDATA and character references resolved. */
  text: string;
}

export interface XmlAttribute {
  name: string;
  namespace: string;
  value: string;
}

/** Namespaces by prefix, with `''` for the default. Inner scopes inherit from outer ones by prototype. */
type Prefixes = Readonly<Record<string, string | undefined>>;

const OUTERMOST: Prefixes = Object.assign(Object.create(null) as Prefixes, {
  '': '',
  xml: 'http://www.w3.org/XML/1998/namespace',
});
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];
// Namespaces are resolved below: saxes's own mode for them takes 40% longer.
const OPTIONS = { xmlns: false, defaultXMLVersion: '1.0', forceXMLVersion: true } as const;

/** Parses a whole document. `linesBefore` is how many lines were cut from its start. Throws `Unreadable`. */
export function parseXml(text: string, linesBefore = 0): XmlElement {
  const parser = new SaxesParser(OPTIONS);
  const line = (): number => parser.line + linesBefore;
  let root: XmlElement | undefined;
  let current: XmlElement | undefined;
  let depth = 0;
  let attributes: { name: string; value: string }[] | undefined;

  parser.on('attribute', (attribute) => (attributes ??= []).push(attribute));
  parser.on('opentag', ({ name }) => {
    if (++depth > MAX_DEPTH) {
      throw new Unreadable('xml.too-deep', line(), `elements are nested more than ${MAX_DEPTH} levels deep`);
    }
    const element = createElement(name, attributes, current, line());
    attributes = undefined;
    if (current) (current.children ??= []).push(element);
    else root = element;
    current = element;
  });
  parser.on('closetag', () => {
    depth--;
    current = current?.parent;
  });
  const addText = (piece: string): void => {
    if (current) current.text += piece;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', () => {
    throw new Unreadable('xml.doctype', line(), 'the document has a DOCTYPE, which is refused; CAP needs none');
  });
  parser.on('error', (fault) => {
    const cause = fault.message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 200);
    const hint = /entity|unclosed tag/.test(cause) && /&(?!#|(amp|lt|gt|quot|apos);)/.test(text) ? AMPERSAND_HINT : '';
    throw new Unreadable('xml.malformed', line(), `not well-formed XML: ${cause}${hint}`);
  });

  parser.write(text).close();
  if (!root) throw new Unreadable('xml.malformed', 1, 'the document has no element');
  return root;
}

const AMPERSAND_HINT = ' (write a plain & as &amp;, and an HTML entity such as &nbsp; as the character itself)';

function createElement(
  qualifiedName: string,
  attributes: { name: string; value: string }[] | undefined,
  parent: XmlElement | undefined,
  line: number,
): XmlElement {
  let prefixes = parent?.prefixes ?? OUTERMOST;
  let plain = NO_ATTRIBUTES;
  if (attributes) {
    const scope = Object.create(prefixes) as Record<string, string>;
    const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');
    for (const { name, value } of attributes) if (isDeclaration(name)) scope[name.slice(6)] = value;
    prefixes = scope;
    plain = attributes
      .filter(({ name }) => !isDeclaration(name))
      .map(({ name, value }) => {
        const colon = name.indexOf(':');
        return { name: name.slice(colon + 1), namespace: colon < 0 ? '' : resolve(name, colon, scope, line), value };
      });
  }
  const colon = qualifiedName.indexOf(':');
  return {
    name: colon < 0 ? qualifiedName : qualifiedName.slice(colon + 1),
    namespace: colon < 0 ? (prefixes[''] ?? '') : resolve(qualifiedName, colon, prefixes, line),
    line,
    parent,
    prefixes,
    attributes: plain,
    children: undefined,
    text: '',
  };
}

function resolve(name: string, colon: number, prefixes: Prefixes, line: number): string {
  const namespace = colon > 0 ? prefixes[name.slice(0, colon)] : undefined;
  if (namespace) return namespace;
  throw new Unreadable('xml.malformed', line, `not well-formed XML: the prefix of ${quote(name)} is not declared`);
}

const isXmlSpace = (code: number): boolean => code === 32 || code === 10 || code === 9 || code === 13;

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
