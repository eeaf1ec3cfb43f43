// What one reply of a feed offers, whichever kind of feed it is.
import { quote } from '../../cap/finding.ts';
import { readCap } from '../../cap/read.ts';
import { openWrapper, type Piece, type WrappedAlert, type Wrapper } from '../../cap/wrapper/open.ts';
import type { Span } from '../../cap/wrapper/outline.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { Unobtainable, type Loaded, type Offer } from '../../gateway/source.ts';
import { sha256 } from '../../store/keys.ts';
import { whyTooCostly, type Costs } from '../memory.ts';
import type { FeedClient, Reply } from './client.ts';
import { alertsIn, describe, isAlert, loader } from './document.ts';
import { readEntry, readHead } from './entry.ts';

/** About what an offer takes in memory, beside its text. */
const OFFER_BYTES = 2048;
/** A page is only outlined, which leaves its attributes and references as they are written. */
const COSTS: Costs = { byte: 3, element: 400, attribute: 0, reference: 0, forbiddenCharacter: 0 };

export interface FeedOffer extends Offer {
  /** NaN if the feed does not say. */
  time: number;
  link?: URL;
  /** Of the text that it holds. */
  size: number;
}

export interface Page {
  kind: string;
  /** Newest first, as far as their places tell. */
  offers: FeedOffer[];
  next?: URL | undefined;
  isWhole: boolean;
  /** Below 0 if it ran out, and the rest of the page is not among the offers. */
  roomLeft: number;
}

/**
 * `room` is how many bytes of memory its offers may take, and `held` how many those of earlier pages have taken.
 * Throws, saying why, if it is no feed or cannot be read in the memory that there is.
 */
export function readPage(reply: Reply, client: FeedClient, room: number, held = 0): Page {
  const { bytes, charset, url } = reply;
  if (isAlert(bytes)) {
    // A file that holds an agency's latest alert. One that was cut short is set aside, and differs once it is whole.
    return { kind: 'a single alert', isWhole: true, ...fitting([offerOfAlert({ bytes, charset })], room) };
  }
  const tooCostly = whyTooCostly(bytes, COSTS, held);
  if (tooCostly !== undefined) throw new Error(tooCostly);
  const wrapper = openWrapper(bytes, charset);
  if (!wrapper) throw new Error(`it is no feed, but ${describe(bytes)}`);
  const { kind, root, alerts, isFeed, isWhole } = wrapper;
  const holdsOtherThings = root.name === 'Envelope' || (root.name === 'alerts' && root.children.length > 0);
  if (holdsOtherThings && alerts.length === 0) throw new Error(`it is ${kind} that holds other things, and no alert`);
  const { base, next } = isFeed ? readHead(wrapper, url) : { base: url, next: undefined };
  return { kind, next, isWhole, ...fitting(offersOf(wrapper, base, client), room) };
}

function fitting(all: Iterable<FeedOffer>, room: number): Pick<Page, 'offers' | 'roomLeft'> {
  const offers: FeedOffer[] = [];
  for (const offer of all) {
    if ((room -= offer.size + OFFER_BYTES) < 0) break;
    offers.push(offer);
  }
  return { offers, roomLeft: room };
}

/** Newest first, and made only as they are asked for. */
function* offersOf(wrapper: Wrapper, base: URL, client: FeedClient): Generator<FeedOffer> {
  const { kind, text, alerts, others, remnants, isFeed } = wrapper;
  const loadedOf = loader(wrapper);
  const followed = new Set<Span>();
  const pieces: (Piece | WrappedAlert)[] = [...alerts, ...others]
    // What a reply that was cut short ends in will be whole in the next.
    .filter(({ span }) => span.isClosed || span.end < text.length)
    .sort((a, b) => a.span.start - b.span.start);

  for (const piece of isFeed ? pieces : pieces.reverse()) {
    const { span, bytes } = piece;
    if ('holder' in piece) {
      yield offerOfAlert(loadedOf(piece));
      // Some indexes hold a mere sketch of the alert beside their link to it.
      const { holder } = piece;
      if (!isFeed || !holder || followed.has(holder) || readCap(bytes).reading.usable) continue;
      followed.add(holder);
      const listing = Buffer.from(text.slice(holder.start, holder.isClosed ? holder.end : span.contentStart));
      yield* offersOfEntry(wrapper, holder, listing, base, client).filter(({ link }) => link);
    } else if (isFeed) yield* offersOfEntry(wrapper, span, bytes, base, client);
    else yield unobtainable(`${quote(span.name)} in ${kind}`, bytes, 'it holds no alert');
  }
  for (const bytes of remnants) yield unobtainable(`a part of ${kind}`, bytes, 'its start tag is damaged or missing');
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
    listing: alert.bytes,
    size: alert.bytes.length,
    load: () => Promise.resolve([alert]),
  };
}

/** An offer whose only use is to be set aside, once. */
export function unobtainable(label: string, listing: Buffer, why: string, time = NaN): FeedOffer {
  const load = (): Promise<never> => Promise.reject(new Unobtainable(why));
  return { key: sha256(listing), label, listing, size: listing.length, time, load };
}

function offersOfEntry(feed: Wrapper, span: Span, listing: Buffer, base: URL, client: FeedClient): FeedOffer[] {
  try {
    const { title = 'no title', id, time, links } = readEntry(feed, span, base);
    // The id comes first, since a label may be cut short. A link could hold a secret.
    const labelOf = (link = ''): string => `${id ?? `no id, ${sha256(link).slice(0, 8)}`} (${title})`;
    if (links.length === 0)
      return [unobtainable(labelOf(), listing, 'the entry has no alert in it, and no link to one', time)];
    const digest = sha256(listing);
    return links.map((link) => ({
      key: `${digest} ${link.href}`,
      label: labelOf(link.href),
      identity: link.href,
      listing,
      size: listing.length,
      time,
      link,
      load: async (signal) => alertsIn(await client.get(link, 'alert', signal)),
    }));
  } catch (fault) {
    return [unobtainable('an unreadable entry', listing, `the entry cannot be read: ${messageOf(fault)}`)];
  }
}
