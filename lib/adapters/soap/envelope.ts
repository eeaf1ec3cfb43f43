// Reads a SOAP message by local names, since neither a server's style nor its prefixes can be counted on.
import { decode } from '../../cap/decode.ts';
import { FindingList, Unreadable } from '../../cap/finding.ts';
import { charsetOf } from '../../cap/wrapper/root.ts';
import { parseXml, trimXml, type XmlElement } from '../../cap/xml.ts';
import { mendCharacters } from './characters.ts';

export const SOAP_ENVELOPE = 'http://schemas.xmlsoap.org/soap/envelope/';
export const SOAP_ENCODING = 'http://schemas.xmlsoap.org/soap/encoding/';

const MOST_HOPS = 8;

export const childrenOf = (element: XmlElement | undefined): readonly XmlElement[] => element?.children ?? [];

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name)?.value;
}

export function isNil(element: XmlElement): boolean {
  return element.attributes.some(({ name, value }) => (name === 'nil' || name === 'null') && /^(true|1)$/.test(value));
}

export function isEncodedArray(element: XmlElement): boolean {
  return element.attributes.some(
    ({ name, value }) => name === 'arrayType' || (name === 'type' && /(^|:)Array(Of|$)/.test(value)),
  );
}

/** A message that is well-formed XML, but not what SOAP or the method calls for. */
export const malformed = (element: XmlElement, message: string): Unreadable =>
  new Unreadable('soap.malformed', element.line, message);

/** A request or a reply. Whatever cannot be read throws `Unreadable`. */
export class Envelope {
  readonly headers: readonly XmlElement[];
  /** The call, the response or the fault. */
  readonly content: XmlElement;
  private readonly byReference = new Map<string, XmlElement>();

  constructor(bytes: Uint8Array, contentType: string | undefined) {
    const root = parseXml(mendCharacters(decode(bytes, charsetOf(contentType), new FindingList()).trimStart()));
    if (root.name !== 'Envelope') throw malformed(root, `its root is ${root.name}, not a SOAP Envelope`);
    const part = (name: string): readonly XmlElement[] =>
      childrenOf(childrenOf(root).find((each) => each.name === name));
    const content = part('Body').find((each) => each.name !== 'multiRef' && attributeOf(each, 'root') !== '0');
    if (!content) throw malformed(root, 'the SOAP Body is missing or empty');
    this.headers = part('Header');
    this.content = content;
    this.index(root);
  }

  /** The element that holds an accessor's value: itself, or the multiRef that it names. Nothing if that is missing. */
  follow(accessor: XmlElement): XmlElement | undefined {
    let element: XmlElement | undefined = accessor;
    for (let hops = 0; element && hops < MOST_HOPS; hops++) {
      const reference = attributeOf(element, 'href');
      if (reference === undefined) return element;
      element = this.byReference.get(reference);
    }
    return undefined;
  }

  /** As `follow`, but nothing means nil, and a broken reference throws. */
  resolve(accessor: XmlElement | undefined): XmlElement | undefined {
    if (!accessor) return undefined;
    const value = this.follow(accessor);
    if (!value) throw malformed(accessor, `${accessor.name} refers to a value that is not in the message`);
    return isNil(value) ? undefined : value;
  }

  /** The trimmed text of a simple value. Nothing if it is nil or empty. */
  textOf(accessor: XmlElement | undefined): string | undefined {
    return trimXml(this.resolve(accessor)?.text ?? '') || undefined;
  }

  fieldOf(struct: XmlElement, name: string): string | undefined {
    return this.textOf(childrenOf(struct).find((child) => child.name === name));
  }

  /**
   * The accessors of a list of structs that have some of `fields`.
   * The rpc style gives one array that holds them; the document style may repeat the accessor instead.
   */
  itemsOf(accessors: readonly XmlElement[], fields: readonly string[]): readonly XmlElement[] {
    if (accessors.length !== 1) return accessors;
    const only = this.resolve(accessors[0]);
    if (!only) return [];
    if (!only.children && trimXml(only.text) !== '') throw malformed(only, `${only.name} holds text, not a list`);
    const isStruct = !isEncodedArray(only) && childrenOf(only).some(({ name }) => fields.includes(name));
    return isStruct ? accessors : childrenOf(only);
  }

  private index(element: XmlElement): void {
    const id = attributeOf(element, 'id');
    if (id !== undefined) this.byReference.set(`#${id}`, element);
    for (const child of childrenOf(element)) this.index(child);
  }
}
