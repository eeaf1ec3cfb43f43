// The part of the DOM that we use. xmldom's own types would declare a browser's globals throughout the project.
import { DOMImplementation } from '@xmldom/xmldom/lib/dom.js';

const ELEMENT_NODE = 1;

export interface Node {
  readonly nodeType: number;
  readonly firstChild: Node | null;
  readonly nextSibling: Node | null;
  readonly childNodes: { length: number };
  appendChild(child: Node): void;
  removeChild(child: Node): void;
}

export interface Element extends Node {
  readonly namespaceURI: string | null;
  readonly localName: string;
  readonly textContent: string;
  /** Empty where the attribute is absent. */
  getAttribute(name: string): string;
  getAttributeNS(namespace: string, name: string): string;
  hasAttribute(name: string): boolean;
  setAttributeNS(namespace: string | null, name: string, value: string): void;
}

export interface Document extends Node {
  readonly documentElement: Element;
  createElementNS(namespace: string | null, name: string): Element;
  createTextNode(text: string): Node;
  createComment(text: string): Node;
  createProcessingInstruction(target: string, body: string): Node;
}

export const emptyDocument = (): Document => new DOMImplementation().createDocument(null, null) as Document;

export const isElement = (node: Node): node is Element => node.nodeType === ELEMENT_NODE;

export function elementsIn(parent: Element | undefined): Element[] {
  const elements: Element[] = [];
  for (let child = parent?.firstChild; child; child = child.nextSibling) if (isElement(child)) elements.push(child);
  return elements;
}

export function childrenNamed(parent: Element | undefined, namespace: string, name: string): Element[] {
  return elementsIn(parent).filter((child) => child.namespaceURI === namespace && child.localName === name);
}

export function bytesIn(base64: Element): Buffer {
  return Buffer.from(base64.textContent, 'base64');
}
