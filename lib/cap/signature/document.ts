// The DOM that xml-crypto canonicalises, built by the parser that reads alerts, so what is checked is what is read.
// xmldom's own parser forgives malformed XML, and turns U+0085 and U+2028 into newlines.
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { emptyDocument, type Document, type Element, type Node } from './dom.ts';
import { BrokenSignature } from './report.ts';

// Canonicalising multiplies these by one another.
const MOST_NODES = 500_000;
const MOST_NAMES = 200_000;
const MOST_ATTRIBUTES = 64;
const MOST_OUTSIDE_ROOT = 64;
const MOST_NAMESPACES_IN_SCOPE = 64;
const LONGEST_NAMESPACE = 128;
/** An alert has five levels, its signature one more, and a SOAP envelope adds three. */
const MOST_LEVELS = 12;

export interface ParsedDocument {
  document: Document;
  root: Element;
  /** Where in the text the root element starts, and where it ends. */
  start: number;
  end: number;
}

/** Throws `BrokenSignature` for a document that is malformed, or over a limit. */
export function parseDocument(xml: string): ParsedDocument {
  const parser = new SaxesParser({ xmlns: true, defaultXMLVersion: '1.0', forceXMLVersion: true });
  const document = emptyDocument();
  const open: { element: Element; namespaces: number }[] = [];
  let [nodes, names, start, end] = [0, 0, 0, 0];

  const add = (node: Node): void => {
    keepWithin(MOST_NODES, ++nodes, 'nodes');
    const parent = open.at(-1)?.element;
    // Outside the root, each addition takes time in proportion to those before it.
    if (!parent) keepWithin(MOST_OUTSIDE_ROOT, document.childNodes.length + 1, 'nodes outside its root');
    (parent ?? document).appendChild(node);
  };
  const addText = (text: string): void => {
    if (open.length > 0 && text !== '') add(document.createTextNode(text));
  };

  parser.on('opentag', (tag) => {
    if (open.length === 0) start = xml.lastIndexOf('<', parser.position - 1);
    const namespaces = (open.at(-1)?.namespaces ?? 0) + Object.keys(tag.ns).length;
    keepWithin(MOST_NAMESPACES_IN_SCOPE, namespaces, 'namespace declarations round one element');
    keepWithin(MOST_LEVELS, open.length + 1, 'levels');
    const element = createElement(document, tag);
    names += 1 + Object.keys(tag.attributes).length;
    keepWithin(MOST_NAMES, names, 'elements and attributes');
    add(element);
    open.push({ element, namespaces });
  });
  parser.on('closetag', () => {
    open.pop();
    end = parser.position;
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (text) => {
    if (open.length > 0) add(document.createComment(text));
  });
  parser.on('processinginstruction', ({ target, body }) => add(document.createProcessingInstruction(target, body)));
  parser.on('doctype', () => {
    throw new BrokenSignature('malformed', 'the document has a DOCTYPE');
  });
  // Faults are caught, since an eighth handler makes V8 store the parser as a dictionary, and read far more slowly.
  try {
    parser.write(xml).close();
  } catch (fault) {
    if (fault instanceof BrokenSignature || !(fault instanceof Error)) throw fault;
    throw new BrokenSignature('malformed', `the document is not well-formed XML: ${fault.message.slice(0, 200)}`);
  }
  return { document, root: document.documentElement, start, end };
}

function createElement(document: Document, tag: SaxesTagNS): Element {
  const attributes = Object.values(tag.attributes);
  keepWithin(MOST_ATTRIBUTES, attributes.length, 'attributes on one element');
  for (const uri of Object.values(tag.ns)) keepWithin(LONGEST_NAMESPACE, uri.length, 'characters in a namespace');
  const element = document.createElementNS(tag.uri || null, tag.name);
  for (const { uri, name, value } of attributes) element.setAttributeNS(uri || null, name, value);
  return element;
}

function keepWithin(limit: number, count: number, what: string): void {
  if (count > limit) throw new BrokenSignature('too-complex', `the document has more than ${limit} ${what}`);
}
