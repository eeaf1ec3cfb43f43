import { SaxesParser } from 'saxes';
import { quote, Unreadable } from './finding.ts';
import { lineAt } from './lines.ts';
import {
  addElement,
  dropBlankText,
  malformed,
  MAX_DEPTH,
  mostElementsIn,
  tooManyElements,
  type WrittenAttribute,
  type XmlElement,
} from './xml-element.ts';

// Elements resolve their own namespaces: saxes's mode for that takes 40% longer.
const OPTIONS = { xmlns: false, defaultXMLVersion: '1.0', forceXMLVersion: true } as const;
const HALF_CHARACTER = /\p{Surrogate}/u;

/** Parses any XML document, or throws `Unreadable` with what is wrong. */
export function parseFullXml(text: string, linesBefore: number): XmlElement {
  // saxes would join half a surrogate pair to whatever follows it.
  const half = text.search(HALF_CHARACTER);
  if (half >= 0) throw malformed(lineAt(text, half) + linesBefore, 'a character is cut in half');

  const parser = new SaxesParser(OPTIONS);
  const line = (): number => parser.line + linesBefore;
  let root: XmlElement | undefined;
  let current: XmlElement | undefined;
  let closed: XmlElement | undefined;
  let depth = 0;
  let room = mostElementsIn(text);
  let attributes: WrittenAttribute[] | undefined;
  let lastMarkupEnd = 0;

  parser.on('attribute', (attribute) => (attributes ??= []).push(attribute));
  parser.on('opentag', ({ name }) => {
    if (++depth > MAX_DEPTH) {
      throw new Unreadable('xml.too-deep', line(), `elements are nested more than ${MAX_DEPTH} levels deep`);
    }
    if (--room < 0) throw tooManyElements(text, line());
    current = addElement(name, attributes, current, line());
    root ??= current;
    attributes = undefined;
    lastMarkupEnd = parser.position;
  });
  parser.on('closetag', () => {
    depth--;
    if (current?.children) dropBlankText(current);
    closed = current;
    current = current?.parent;
    lastMarkupEnd = parser.position;
  });
  parser.on('text', (piece) => {
    if (current) current.text += piece;
  });
  parser.on('cdata', (piece) => {
    if (!current) return;
    current.text += piece;
    current.hasCdata = true;
  });
  parser.on('processinginstruction', ({ target }) => {
    if (target.includes(':'))
      throw malformed(line(), `the instruction ${quote(target)} may not have a colon in its name`);
  });
  parser.on('doctype', () => {
    throw new Unreadable('xml.doctype', line(), 'the document has a DOCTYPE, which is refused; CAP needs none');
  });

  // Faults are caught, since an eighth handler makes V8 store the parser as a dictionary, and read far more slowly.
  try {
    parser.write(text).close();
  } catch (fault) {
    if (fault instanceof Unreadable || !(fault instanceof Error)) throw fault;
    // saxes reads on from a plain & to the next semicolon, or to the end, and reports the fault there.
    const ampersand = strayAmpersand(text.slice(0, parser.position), lastMarkupEnd);
    if (ampersand !== undefined) {
      const cause = `${quote(text.slice(ampersand, ampersand + 10))} is no XML entity; ${AMPERSAND_ADVICE}`;
      throw malformed(lineAt(text, ampersand) + linesBefore, cause);
    }
    const cause = fault.message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 200);
    const unclosed = cause === 'unexpected close tag' ? closed : undefined;
    throw malformed(
      line(),
      unclosed ? `${quote(unclosed.name)}, opened on line ${unclosed.line}, is not closed` : cause,
    );
  }
  if (!root) throw malformed(1, 'the document has no element');
  return root;
}

const AMPERSAND_ADVICE = 'write a plain & as &amp;, and an HTML entity such as &nbsp; as the character itself';

/** Where the first & is that starts no reference, outside comments, CDATA and instructions. */
function strayAmpersand(text: string, from: number): number | undefined {
  const pieces = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)|<\?.*?(?:\?>|$)|&(?!(?:#\w+|amp|lt|gt|quot|apos);)/gs;
  pieces.lastIndex = from;
  for (const piece of text.matchAll(pieces)) if (piece[0] === '&') return piece.index;
  return undefined;
}
