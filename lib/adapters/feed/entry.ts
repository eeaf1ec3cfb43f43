// An entry of an Atom or RSS index. Each is parsed by itself, so that a bad one spoils no other.
import { isUtf8 } from 'node:buffer';
import { XMLParser } from 'fast-xml-parser';
import type { Wrapper } from '../../cap/wrapper/open.ts';
import type { Span } from '../../cap/wrapper/outline.ts';

type Element = Record<string, unknown>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  removeNSPrefix: true,
  parseTagValue: false,
  // It also decodes numeric references. Its successor needs a second package.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  htmlEntities: true,
  alwaysCreateTextNode: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

/** The parser takes some 30 bytes of memory for each character. */
const MOST_PARSED = 250_000;

const all = (parent: Element | undefined, name: string): Element[] => (parent?.[name] ?? []) as Element[];

function valueOf(element: Element | undefined, name = '#text'): string | undefined {
  const value = element?.[name];
  return (typeof value === 'string' && value.trim()) || undefined;
}

/** Only the children that matter, since the rest may be long, or HTML that is not well-formed. */
function parse({ text, undecoded }: Wrapper, span: Span, names: readonly string[]): Element | undefined {
  const wanted = span.children.filter(({ name }) => names.includes(name));
  const written = wanted.map((child) => {
    const { qualifiedName, attributes, start, end, isClosed, name } = child;
    const isWhole = isClosed && name !== 'content';
    return isWhole ? text.slice(start, end) : `<${qualifiedName}${attributes.replace(/\/$/, '')}/>`;
  });
  const xml = `<part${span.attributes.replace(/\/$/, '')}>${written.join('')}</part>`;
  if (xml.length > MOST_PARSED) throw new Error(`its links, ids and title come to over ${MOST_PARSED} characters`);
  // A stray byte elsewhere in the feed must not garble this part's links.
  const bytes = undecoded && Buffer.from(xml, 'latin1');
  return all(parser.parse(bytes && isUtf8(bytes) ? bytes.toString() : xml) as Element, 'part')[0];
}

function resolve(reference: string | undefined, base: URL): URL | undefined {
  return reference !== undefined && URL.canParse(reference, base.href) ? new URL(reference, base) : undefined;
}

const baseOf = (element: Element | undefined, outer: URL): URL => resolve(valueOf(element, '@base'), outer) ?? outer;

/** What a feed says of itself: the base of its links, and its next page. */
export function readHead(feed: Wrapper, url: URL): { base: URL; next: URL | undefined } {
  const { root } = feed;
  const channel = root.children.find(({ name }) => name === 'channel');
  const outer = channel ? baseOf(parse(feed, root, []), url) : url;
  const head = parse(feed, channel ?? root, ['link']);
  const base = baseOf(head, outer);
  const link = all(head, 'link').find((each) => valueOf(each, '@rel') === 'next');
  const next = resolve(valueOf(link, '@href'), baseOf(link, base));
  if (link && !next && valueOf(link, '@href') !== undefined) throw new Error('its link to the next page is no URL');
  return { base, next };
}

export interface Entry {
  title: string | undefined;
  id: string | undefined;
  time: number;
  /** To its alerts. */
  links: URL[];
}

const FIELDS = ['title', 'id', 'guid', 'updated', 'published', 'pubDate', 'date', 'link', 'enclosure', 'content'];

export function readEntry(feed: Wrapper, span: Span, outer: URL): Entry {
  const entry = parse(feed, span, FIELDS);
  const first = (...names: string[]): string | undefined =>
    names.map((name) => valueOf(all(entry, name)[0])).find((value) => value !== undefined);
  const base = baseOf(entry, outer);

  const guids = all(entry, 'guid').filter(
    (guid) => /^https?:/.test(valueOf(guid) ?? '') && guid['@isPermaLink'] !== 'false',
  );
  const links = [...all(entry, 'link'), ...all(entry, 'enclosure'), ...all(entry, 'content'), ...guids].flatMap(
    (link) => {
      const reference = valueOf(link, '@href') ?? valueOf(link, '@url') ?? valueOf(link, '@src') ?? valueOf(link);
      const url = resolve(reference, baseOf(link, base));
      const rank = url && rankOf(url, valueOf(link, '@type') ?? '', valueOf(link, '@rel') ?? 'alternate');
      return url && rank !== undefined ? [{ url, rank }] : [];
    },
  );
  const ranked = links.toSorted((a, b) => a.rank - b.rank);
  // Several that say they are CAP may be several alerts, as for each language.
  const chosen = ranked.filter(({ rank }, index) => rank === 0 || index === 0).map(({ url }) => url);
  const time = Date.parse(first('updated', 'published', 'pubDate', 'date') ?? '');
  return { title: first('title'), id: first('id', 'guid'), time, links: chosen };
}

/** The lower, the likelier that a link is to the entry's CAP. Nothing if it cannot be. */
function rankOf({ pathname }: URL, type: string, rel: string): number | undefined {
  if (/cap\+xml|common-alerting-protocol/i.test(type)) return 0;
  if (/^(image|audio|video)\//i.test(type)) return undefined;
  const isXml = /^(text|application)\/xml/i.test(type) || /\.(cap|xml)$/i.test(pathname);
  if (rel === 'alternate') return isXml ? 1 : /html/i.test(type) ? 4 : 3;
  return isXml && ['enclosure', 'related', 'self'].includes(rel) ? 2 : undefined;
}
