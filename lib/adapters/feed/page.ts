// What one reply of a feed offers, whichever kind of feed it is.
import { quote, Unreadable } from '../../cap/finding.ts';
import { readCap } from '../../cap/read.ts';
import { openWrapper, type WrappedAlert, type Wrapper } from '../../cap/wrapper/open.ts';
import type { Span } from '../../cap/wrapper/outline.ts';
import { markupOf, rootNameOf, startsAsAlert } from '../../cap/wrapper/root.ts';
import { wrapperFindings } from '../../cap/wrapper/unwrap.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { Unobtainable, type Loaded, type Offer } from '../../gateway/source.ts';
import { sha256 } from '../../store/keys.ts';
import { IPAWS } from '../ipaws/service.ts';
import type { FeedClient, Reply } from './client.ts';
import { readEntry, readHead } from './entry.ts';

const IPAWS_FEED = 'http://gov.fema.ipaws.services/feed';

export interface FeedOffer extends Offer {
  /** NaN if the feed does not say. */
  time: number;
  link?: URL;
}

export interface Page {
  kind: string;
  /** Newest first, as far as their places tell. */
  offers: FeedOffer[];
  next?: URL | undefined;
  isWhole: boolean;
}

/** Throws, saying what it is, if it is no feed. */
export function readPage(reply: Reply, client: FeedClient): Page {
  const { bytes, charset, url } = reply;
  if (isAlert(bytes)) {
    // A file that holds an agency's latest alert. One that was cut short is set aside, and differs once it is whole.
    return { kind: 'a single alert', offers: [offerOfAlert({ bytes, charset })], isWhole: true };
  }
  const wrapper = openWrapper(bytes, charset);
  if (!wrapper) throw new Error(`it is no feed, but ${describe(bytes)}`);
  const { kind, text, root, alerts, others, remnants, isFeed, isWhole } = wrapper;
  const holdsOtherThings = root.name === 'Envelope' || (root.name === 'alerts' && root.children.length > 0);
  if (holdsOtherThings && alerts.length === 0) throw new Error(`it is ${kind} that holds other things, and no alert`);
  const { base, next } = isFeed ? readHead(wrapper, url) : { base: url, next: undefined };
  const loadedOf = loader(wrapper);
  const fromEntry = (span: Span, listing: Buffer): FeedOffer[] => offersOfEntry(wrapper, span, listing, base, client);

  const placed = [
    // What a reply that was cut short ends in will be whole in the next.
    ...alerts
      .filter(({ span }) => span.isClosed || span.end < text.length)
      .map((alert) => {
        const { span, holder } = alert;
        // Some indexes hold a mere sketch of the alert beside their link to it.
        const isSketch = isFeed && holder && !readCap(alert.bytes).reading.usable;
        const linked = isSketch ? fromEntry(holder, Buffer.from(text.slice(holder.start, holder.end))) : [];
        return { span, offers: [offerOfAlert(loadedOf(alert)), ...linked.filter(({ link }) => link)] };
      }),
    ...others
      .filter(({ span }) => span.isClosed || span.end < text.length)
      .map(({ span, bytes: listing }) => ({
        span,
        offers: isFeed
          ? fromEntry(span, listing)
          : [unobtainable(`${quote(span.name)} in ${kind}`, listing, 'it holds no alert')],
      })),
  ];
  const offers = placed.sort((a, b) => a.span.start - b.span.start).flatMap((each) => each.offers);
  const damaged = remnants.map((text) =>
    unobtainable(`a part of ${kind}`, text, 'its start tag is damaged or missing'),
  );
  return { kind, offers: [...(isFeed ? offers : offers.toReversed()), ...damaged], next, isWhole };
}

const isAlert = (bytes: Buffer): boolean => startsAsAlert(bytes) || rootNameOf(markupOf(bytes, 65_536)) === 'alert';

function loader(wrapper: Wrapper): (alert: WrappedAlert) => Loaded {
  const findingsFor = wrapperFindings(wrapper);
  const system = wrapper.namespace === IPAWS_FEED ? IPAWS : undefined;
  // The feed is not kept, so its lines would mean nothing.
  return (alert) => ({
    bytes: alert.bytes,
    system,
    findings: findingsFor(alert).map((each) => ({ ...each, line: 1 })),
  });
}

function offerOfAlert(alert: Loaded): FeedOffer {
  const head = alert.bytes.toString('utf8', 0, 8192);
  const field = (name: string): string =>
    new RegExp(`<(?:[\\w.-]+:)?${name}(?:\\s[^<>]*)?>([^<]*)`).exec(head)?.[1]?.trim() ?? `no ${name}`;
  const key = sha256(alert.bytes);
  return {
    key,
    identity: key,
    label: `${field('sender')},${field('identifier')}`,
    time: Date.parse(field('sent')),
    load: () => Promise.resolve([alert]),
  };
}

/** An offer whose only use is to be set aside, once. */
export function unobtainable(label: string, listing: Buffer, why: string, time = NaN): FeedOffer {
  return { key: sha256(listing), label, listing, time, load: () => Promise.reject(new Unobtainable(why)) };
}

function offersOfEntry(feed: Wrapper, span: Span, listing: Buffer, base: URL, client: FeedClient): FeedOffer[] {
  try {
    const { title = 'no title', id, time, links } = readEntry(feed, span, base);
    // The id comes first, since a label may be cut short. A link could hold a secret.
    const labelOf = (link = ''): string => `${id ?? `no id, ${sha256(link).slice(0, 8)}`} (${title})`;
    if (links.length === 0)
      return [unobtainable(labelOf(), listing, 'the entry has no alert in it, and no link to one', time)];
    return links.map((link) => ({
      key: `${sha256(listing)} ${link.href}`,
      label: labelOf(link.href),
      identity: link.href,
      listing,
      time,
      link,
      load: async (signal) => alertsIn(await client.get(link, 'alert', signal)),
    }));
  } catch (fault) {
    return [unobtainable('an unreadable entry', listing, `the entry cannot be read: ${messageOf(fault)}`)];
  }
}

/** Throws for what is no alert at all, or half of one, since a server in trouble gives such things with 200. */
function alertsIn({ bytes, charset }: Reply): Loaded[] {
  if (isAlert(bytes)) {
    if (/<\/([^\s<>]+:)?alert\s*>/.test(markupOf(bytes))) return [{ bytes, charset }];
    throw new Error('its link gives an alert that is cut short');
  }
  try {
    const wrapper = openWrapper(bytes, charset);
    if (!wrapper) throw new Error(`its link gives no alert, but ${describe(bytes)}`);
    // What is no alert is refused, and so set aside, as it would be on a page.
    const rest = [...wrapper.others.map((other) => other.bytes), ...wrapper.remnants].map((each) => ({ bytes: each }));
    if (wrapper.isWhole && wrapper.alerts.length > 0) return [...wrapper.alerts.map(loader(wrapper)), ...rest];
    throw new Error(`its link gives ${wrapper.kind} ${wrapper.isWhole ? 'with no alert in it' : 'that is cut short'}`);
  } catch (fault) {
    throw fault instanceof Unreadable ? new Error(`its link gives what cannot be read: ${fault.message}`) : fault;
  }
}

/** Quotes no text, since an error page may repeat the request. */
function describe(bytes: Buffer): string {
  const head = markupOf(bytes, 65_536).trim();
  const root = rootNameOf(head);
  if (root?.toLowerCase() === 'html' || /^<!doctype html/i.test(head)) return 'a web page';
  if (root !== undefined) return `a document whose root is ${quote(root)}`;
  if (/<!DOCTYPE[^>[]*\[/.test(head)) return 'XML with a DOCTYPE of its own, which is refused';
  if (head === '') return 'an empty reply';
  return /^[{[]/.test(head) ? 'JSON' : 'something that is not XML';
}
