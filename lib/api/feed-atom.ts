// An Atom index of CAP alerts (RFC 4287), paged as in RFC 5005.
import { NAMESPACES } from '../cap/schema.ts';
import { escapeXml } from '../cap/xml.ts';
import { changedAt, type FeedItem } from '../gateway/feeds/page.ts';
import { digestOf, type Digest, type FeedFormat } from './feed-format.ts';
import { iso } from './views.ts';

const TYPE = 'application/atom+xml';
const CAP_FIELDS = ['msgType', 'event', 'sent', 'urgency', 'severity', 'certainty', 'areaDesc'] as const;

function element(name: string, text: string | undefined): string {
  return text === undefined ? '' : `<${name}>${escapeXml(text)}</${name}>`;
}

function emptyElement(name: string, attributes: Record<string, string>): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeXml(value).replaceAll('"', '&quot;')}"`,
  );
  return `<${name}${written.join('')}/>`;
}

function lines(indent: string, elements: readonly string[]): string {
  return elements.map((each) => each && `${indent}${each}\n`).join('');
}

/** A feed reader shows little but the title, and a Cancel often repeats the headline of its warning. */
function titleOf({ msgType, state, headline, event, identifier }: Digest): string {
  const subject = headline ?? event;
  if (msgType === 'Cancel') return subject === undefined ? 'An earlier alert is cancelled' : `Cancelled: ${subject}`;
  return `${state === 'active' ? '' : 'No longer in force: '}${subject ?? identifier}`;
}

function entryOf(item: FeedItem, cap: string): string {
  const { record, note } = item;
  const digest = digestOf(item);
  const summary = [digest.note, digest.description, digest.instruction].filter(Boolean).join('\n\n');
  const category = (scheme: string, term: string, more = {}): string =>
    emptyElement('category', { scheme: `urn:cap-gateway:${scheme}`, term, ...more });
  const elements = [
    element('id', `urn:cap-gateway:alert:${record.id}`),
    element('title', titleOf(digest)),
    element('updated', iso(changedAt(record))),
    `<author>${element('name', digest.senderName ?? digest.sender)}</author>`,
    emptyElement('link', { rel: 'alternate', type: 'application/cap+xml', href: cap }),
    element('summary', summary || undefined),
    category('state', digest.state),
    ...record.summary.eventCodes.map((code) => category('event', code)),
    note === undefined ? '' : category('place', 'unknown', { label: note }),
    ...CAP_FIELDS.map((name) => element(`cap:${name}`, digest[name])),
    element('cap:expires', digest.expires.replace(/\.\d+Z$/, '-00:00')),
  ];
  return `  <entry>\n${lines('    ', elements)}  </entry>\n`;
}

export const ATOM: FeedFormat = {
  type: `${TYPE}; charset=utf-8`,
  item: entryOf,
  page({ items, updatedAt = 0 }, { id, links }) {
    const head = [
      element('id', id),
      element('title', 'Public alerts'),
      element('updated', iso(updatedAt)),
      `<author>${element('name', 'cap-gateway')}</author>`,
      ...links.map((link) => emptyElement('link', { ...link, type: TYPE })),
    ];
    const root = `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:cap="${NAMESPACES['1.2']}">`;
    return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n${lines('  ', head)}${items.join('')}</feed>\n`;
  },
};
