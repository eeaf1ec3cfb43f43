// Feeds, lists and envelopes: the documents that carry alerts.
import { decode } from '../decode.ts';
import { FindingList, Unreadable, type Finding } from '../finding.ts';
import { MAX_ELEMENTS } from '../xml-element.ts';
import { parseXml } from '../xml.ts';
import { encodedAlert, escapedAlert, isAlert, namespaceOf, standingAlone } from './cut.ts';
import { findSpans, lineCounter, outline, type Span } from './outline.ts';
import { markupOf, rootNameOf, startsAsAlert } from './root.ts';

/** By the root's name: what it is called, and the elements that should each hold or link to an alert. */
const KINDS = new Map([
  ['feed', { kind: 'an Atom feed', part: 'entry' }],
  ['entry', { kind: 'an Atom entry', part: 'entry' }],
  ['rss', { kind: 'an RSS feed', part: 'item' }],
  ['RDF', { kind: 'an RSS feed', part: 'item' }],
  ['alerts', { kind: 'a list of alerts', part: undefined }],
  ['EDXLDistribution', { kind: 'an EDXL-DE envelope', part: 'contentObject' }],
  ['edxlDistribution', { kind: 'an EDXL-DE envelope', part: 'contentObject' }],
  ['Envelope', { kind: 'a SOAP envelope', part: 'contentObject' }],
]);

/** Every alert gains the namespaces that it inherits, so a long one could be copied without end. */
const MOST_GAINED = 16 * 1024 * 1024;

export interface Piece {
  span: Span;
  bytes: Buffer;
  /** The line of the wrapper on which it starts. */
  line: number;
}

export interface WrappedAlert extends Piece {
  /** Its lines are the wrapper's too, which those of base64 or of escaped text need not be. */
  keepsLines: boolean;
  /** The entry or content object that holds it. */
  holder: Span | undefined;
}

export interface Wrapper {
  /** Such as "an Atom feed". */
  kind: string;
  isFeed: boolean;
  root: Span;
  namespace: string;
  text: string;
  alerts: WrappedAlert[];
  /** The entries, content objects or members of a list that hold no alert. */
  others: Piece[];
  /** The text of entries or content objects that have an end tag, and no start tag that can be read. */
  remnants: Buffer[];
  /** It ends with its root's end tag, and so was not cut short. */
  isWhole: boolean;
  /** Repairs to its encoding, which are made to its alerts too. */
  repairs: Finding[];
  /** Why it could not be decoded as a whole. Each alert is then left to be decoded by itself. */
  undecoded: Finding | undefined;
}

/** Nothing if the document is no wrapper. A fault in one entry spoils no other. May throw `Unreadable`. */
export function openWrapper(bytes: Buffer, charset?: string): Wrapper | undefined {
  if (startsAsAlert(bytes)) return undefined;
  const known = KINDS.get(rootNameOf(markupOf(bytes)) ?? '');
  if (!known) return undefined;
  const { text, repairs, undecoded } = decodeLeniently(bytes, charset);
  const strayEnds: number[] = [];
  const roots = outline(text, (name, end) => name === known.part && strayEnds.push(end));
  const [root] = roots;
  if (!root) throw new Unreadable('xml.malformed', 1, `${known.kind} is cut short or damaged in its first tag`);

  const label = undecoded ? (/<\?xml\s[^>]*>/.exec(text.slice(0, root.start))?.[0].replace(/\s/g, ' ') ?? '') : '';
  const encode = (xml: string): Buffer => Buffer.from(xml, undecoded ? 'latin1' : 'utf8');
  const inText = (span: Span): Buffer | undefined =>
    escapedAlert(text, span, undecoded !== undefined) ?? encodedAlert(text, span);
  const holdsAlert = (span: Span): boolean => isAlert(span) || inText(span) !== undefined;
  const isStray = (span: Span): boolean => findSpans([span], holdsAlert).length === 0;
  const [alertLine, partLine] = [lineCounter(text), lineCounter(text)];

  let room = text.length + MOST_GAINED;
  const cutOut = (span: Span, next: Span | undefined, line: number): Buffer => {
    const xml = label + standingAlone(text, span, ownEnd(span, next));
    if ((room -= xml.length) >= 0) return encode(xml);
    throw new Unreadable('xml.too-large', line, 'the declarations that its alerts inherit come to more than 16 MiB');
  };

  const alerts = notTooMany(findSpans(roots, holdsAlert)).map((span, index, all): WrappedAlert => {
    const held = inText(span);
    const line = alertLine(span.start);
    const holder = nearest(span, known.part);
    return { span, line, holder, keepsLines: !held, bytes: held ?? cutOut(span, all[index + 1], line) };
  });
  const holders = new Set(alerts.map(({ holder }) => holder));
  const parts = known.part ? findSpans(roots, ({ name }) => name === known.part) : root.children.filter(isStray);
  const others = notTooMany(parts)
    .map((span, index) => ({ span, end: ownEnd(span, parts[index + 1]) }))
    .filter(({ span }) => !holders.has(span))
    .map(({ span, end }) => ({ span, line: partLine(span.start), bytes: encode(text.slice(span.start, end)) }));

  const remnants = remnantsOf(text, parts, notTooMany(strayEnds)).map(encode);
  const isWhole = root.isClosed;
  const isFeed = known.part === 'entry' || known.part === 'item';
  const namespace = namespaceOf(root);
  return { kind: known.kind, isFeed, root, namespace, text, alerts, others, remnants, isWhole, repairs, undecoded };
}

/** Each is copied out, at a cost far above that of a short element. */
function notTooMany<Part>(parts: Part[]): Part[] {
  if (parts.length <= MAX_ELEMENTS) return parts;
  throw new Unreadable('xml.too-large', 1, `the document has more than the limit of ${MAX_ELEMENTS} alerts or entries`);
}

/** What lies between each stray end tag and the part before it, unless that is nothing. */
function remnantsOf(text: string, parts: readonly Span[], strayEnds: readonly number[]): string[] {
  let [from, passed] = [0, 0];
  return strayEnds.flatMap((end) => {
    for (let part; (part = parts[passed]) && part.start < end; passed++) from = Math.max(from, part.end);
    const remnant = text.slice(from, end).trim();
    from = Math.max(from, end);
    return remnant.lastIndexOf('<') > 0 ? [remnant] : [];
  });
}

function nearest(span: Span | undefined, name: string | undefined): Span | undefined {
  return !span || span.name === name ? span : nearest(span.parent, name);
}

/** Without the siblings that it swallowed, if it lacks its end tag. */
function ownEnd(span: Span, next: Span | undefined): number {
  return Math.min(span.end, next?.start ?? Infinity);
}

function decodeLeniently(bytes: Buffer, charset: string | undefined): Pick<Wrapper, 'text' | 'repairs' | 'undecoded'> {
  const findings = new FindingList();
  try {
    return { text: decode(bytes, charset, findings), repairs: findings.toArray(), undecoded: undefined };
  } catch (fault) {
    const isWide = bytes.subarray(0, 4).includes(0);
    if (!(fault instanceof Unreadable) || isWide) throw fault;
    // One character for each byte, so that a stray byte in a title keeps no alert from being cut out as it came.
    return { text: bytes.toString('latin1').replace(/^\xef\xbb\xbf/, ''), repairs: [], undecoded: fault.finding };
  }
}

/** What is wrong with a wrapper as XML, leaving aside the alerts in it, which have their own findings. */
export function faultOf({ text, alerts, undecoded }: Wrapper): Finding | undefined {
  if (undecoded) return undecoded;
  let [rest, from] = ['', 0];
  for (const { span } of alerts) {
    if (span.start < from || !span.parent) continue;
    rest += text.slice(from, span.start) + text.slice(span.start, span.end).replace(/[^\r\n]+/g, ' ');
    from = span.end;
  }
  rest += text.slice(from);
  const start = rest.search(/\S/);
  try {
    parseXml(rest.slice(start), lineCounter(rest)(start) - 1);
    return undefined;
  } catch (fault) {
    if (fault instanceof Unreadable) return fault.finding;
    throw fault;
  }
}
