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

const OPTIONS = { xmlns: true, defaultXMLVersion: '1.0', forceXMLVersion: true } as const;

/** V8 leaves a subclass room for the handlers. It would store saxes's own as a dictionary, and read far more slowly. */
class Parser extends SaxesParser<typeof OPTIONS> {}

export interface ParsedDocument {
  document: Document;
  root: Element;
  /** Where in the text the root element starts, and where it ends. */
  start: number;
  end: number;
}

/** Throws `BrokenSignature` for a document that is malformed, or over a limit. */
export function parseDocument(xml: string): ParsedDocument {
  const parser = new Parser(OPTIONS);
  const document = emptyDocument();
  const open: { element: Element; namespaces: number }[] = [];
  let [nodes, names, start, end] = [0, 0, 0, 0];
  // Of the start tag that is being read, so that a huge one is refused before its end.
  let [attributes, declarations] = [0, 0];
  const inScope = (): number => (open.at(-1)?.namespaces ?? 0) + declarations;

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

  parser.on('attribute', ({ name, prefix }) => {
    if (name === 'xmlns' || prefix === 'xmlns') declarations++;
    keepWithin(MOST_NAMESPACES_IN_SCOPE, inScope(), 'namespace declarations round one element');
    keepWithin(MOST_ATTRIBUTES, ++attributes, 'attributes on one element');
  });
  parser.on('opentag', (tag) => {
    if (open.length === 0) start = xml.lastIndexOf('<', parser.position - 1);
    keepWithin(MOST_LEVELS, open.length + 1, 'levels');
    const element = createElement(document, tag);
    names += 1 + attributes;
    keepWithin(MOST_NAMES, names, 'elements and attributes');
    add(element);
    open.push({ element, namespaces: inScope() });
    attributes = declarations = 0;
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
  parser.on('error', ({ message }) => {
    throw new BrokenSignature('malformed', `the document is not well-formed XML: ${message.slice(0, 200)}`);
  });
  parser.write(xml).close();
  return { document, root: document.documentElement, start, end };
}

function createElement(document: Document, tag: SaxesTagNS): Element {
  for (const uri of Object.values(tag.ns)) keepWithin(LONGEST_NAMESPACE, uri.length, 'characters in a namespace');
  const element = document.createElementNS(tag.uri || null, tag.name);
  for (const { uri, name, value } of Object.values(tag.attributes)) element.setAttributeNS(uri || null, name, value);
  return element;
}

function keepWithin(limit: number, count: number, what: string): void {
  if (count > limit) throw new BrokenSignature('too-complex', `the document has more than ${limit} ${what}`);
}
