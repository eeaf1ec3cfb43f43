import { quote, Unreadable } from './finding.ts';

export const MAX_DEPTH = 32;
/** More than 4 MiB of geocodes has. A million empty elements fit in 4 MiB too, and would take 250 MB to hold. */
export const MAX_ELEMENTS = 200_000;
const CHARACTERS_PER_ELEMENT = 21;

/** A feed or a SOAP reply may be larger than 4 MiB, and has room in proportion. */
export function mostElementsIn(text: string): number {
  return Math.max(MAX_ELEMENTS, Math.floor(text.length / CHARACTERS_PER_ELEMENT));
}

export function tooManyElements(text: string, line: number): Unreadable {
  return new Unreadable(
    'xml.too-large',
    line,
    `the document has more than the limit of ${mostElementsIn(text)} elements`,
  );
}

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  /** Where its start tag ends, which is also the line that xmllint gives. */
  readonly line: number;
  readonly parent: XmlElement | undefined;
  readonly prefixes: Prefixes;
  /** Apart from namespace declarations. */
  attributes: readonly XmlAttribute[];
  children: XmlElement[] | undefined;
  /** The text directly inside, with CDATA and character references resolved. Empty if it is only indentation. */
  text: string;
  hasCdata?: boolean;
  /** Set by the reader on an element of a list that gave the list no value. */
  isLeftOut?: boolean;
}

export interface XmlAttribute {
  name: string;
  namespace: string;
  value: string;
}

/** An attribute as its tag has it: the name keeps its prefix, and may be a namespace declaration. */
export interface WrittenAttribute {
  name: string;
  value: string;
}

/** The namespaces that one element declares, by prefix, with `''` for the default. */
interface Prefixes {
  readonly declared: ReadonlyMap<string, string>;
  /** Kept apart, since nearly every element asks for it. */
  readonly defaultNamespace: string;
  readonly outer: Prefixes | undefined;
}

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const OUTERMOST: Prefixes = { declared: new Map([['xml', XML_NAMESPACE]]), defaultNamespace: '', outer: undefined };
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

export function malformed(line: number, cause: string): Unreadable {
  return new Unreadable('xml.malformed', line, `not well-formed XML: ${cause}`);
}

/** Makes an element, with its namespaces resolved, as the last child of its parent. */
export function addElement(
  qualifiedName: string,
  attributes: readonly WrittenAttribute[] | undefined,
  parent: XmlElement | undefined,
  line: number,
): XmlElement {
  const inherited = parent?.prefixes ?? OUTERMOST;
  const prefixes = attributes ? declare(attributes, inherited, line) : inherited;
  const colon = qualifiedName.indexOf(':');
  const element: XmlElement = {
    name: colon < 0 ? qualifiedName : qualifiedName.slice(colon + 1),
    namespace: colon < 0 ? prefixes.defaultNamespace : resolve(qualifiedName, prefixes, line),
    line,
    parent,
    prefixes,
    attributes: attributes ? resolveAttributes(attributes, prefixes, line) : NO_ATTRIBUTES,
    children: undefined,
    text: '',
    hasCdata: false,
    isLeftOut: false,
  };
  if (parent) (parent.children ??= []).push(element);
  return element;
}

export const isXmlSpace = (code: number): boolean => code === 32 || code === 10 || code === 9 || code === 13;

/** For an element that holds others: forgets its text if that is only whitespace, and says whether it was. */
export function dropBlankText(element: XmlElement): boolean {
  for (let at = 0; at < element.text.length; at++) if (!isXmlSpace(element.text.charCodeAt(at))) return false;
  element.text = '';
  return true;
}

const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');

function declare(attributes: readonly WrittenAttribute[], inherited: Prefixes, line: number): Prefixes {
  const declared = new Map<string, string>();
  for (const { name, value } of attributes) {
    if (!isDeclaration(name)) continue;
    const prefix = name.slice('xmlns:'.length);
    const isReserved =
      prefix === 'xmlns' || value === XMLNS_NAMESPACE || (prefix === 'xml') !== (value === XML_NAMESPACE);
    if (isReserved || (name !== 'xmlns' && (value === '' || !isLocalName(prefix)))) {
      throw malformed(line, `${quote(name)} may not declare the namespace ${quote(value)}`);
    }
    declared.set(prefix, value);
  }
  if (declared.size === 0) return inherited;
  return { declared, defaultNamespace: declared.get('') ?? inherited.defaultNamespace, outer: inherited };
}

function resolveAttributes(written: readonly WrittenAttribute[], prefixes: Prefixes, line: number): XmlAttribute[] {
  const attributes = new Map<string, XmlAttribute>();
  for (const { name: qualifiedName, value } of written) {
    if (isDeclaration(qualifiedName)) continue;
    const name = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    const namespace = name === qualifiedName ? '' : resolve(qualifiedName, prefixes, line);
    const key = `${name} ${namespace}`;
    if (attributes.has(key)) throw malformed(line, `the attribute ${quote(name)} is given twice`);
    attributes.set(key, { name, namespace, value });
  }
  return [...attributes.values()];
}

/** Of a piece of an XML name: whether it may stand on one side of the colon. */
const isLocalName = (piece: string): boolean => /^[^-.\d:][^:]*$/.test(piece);

function resolve(name: string, prefixes: Prefixes, line: number): string {
  const colon = name.indexOf(':');
  if (colon === 0 || !isLocalName(name.slice(colon + 1))) throw malformed(line, `${quote(name)} is not prefix:name`);
  const prefix = name.slice(0, colon);
  for (let scope: Prefixes | undefined = prefixes; scope; scope = scope.outer) {
    const namespace = scope.declared.get(prefix);
    if (namespace !== undefined) return namespace;
  }
  throw malformed(line, `the prefix of ${quote(name)} is not declared`);
}
