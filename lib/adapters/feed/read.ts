// One poll of a feed: its pages, as far as they have changed.
import { MINUTE, SECOND } from '../../cap/time.ts';
import { messageOf } from '../../gateway/gateway.ts';
import type { Batch, Position } from '../../gateway/source.ts';
import { sha256 } from '../../store/keys.ts';
import { usableMemory } from '../memory.ts';
import { FeedClient, MIB, waitingUntil } from './client.ts';
import { readCursor, writeCursor, type KnownPage } from './cursor.ts';
import { readPage, unobtainable, type FeedOffer } from './page.ts';
import { SINCE, type FeedSettings } from './settings.ts';

/** However unchanged a feed claims to be. This is also when entries that were set aside get another try. */
const READ_IN_FULL_EVERY = 15 * MINUTE;
/** All that IPAWS's lists hold, whatever time is asked for. */
const IPAWS_WINDOW = 30 * MINUTE;

export interface Feed {
  settings: FeedSettings;
  token: string | undefined;
  trust: string[] | undefined;
  isIpaws: boolean;
  /** By the address and digest of a page, so that the next can be found after a 304. Lost at no cost but a fetch. */
  nextLinks: Map<string, URL>;
}

const shortHash = (content: string | Buffer): string => sha256(content).slice(0, 24);
const wholeSeconds = (time: number): string => `${new Date(time).toISOString().slice(0, 19)}Z`;

/** IPAWS's `recent` needs a time, so one is put there whether or not the URL marks the place. */
const templateOf = ({ url }: FeedSettings, isIpaws: boolean): string =>
  isIpaws ? url.replace(/\/recent(\/[^/?#]*)?(?=[?#]|$)/, `/recent/${SINCE}`) : url;

export function firstPageOf({ settings, isIpaws }: Feed, since: number): URL {
  return new URL(templateOf(settings, isIpaws).replaceAll(SINCE, wholeSeconds(since)));
}

/** The bytes of memory for one poll's offers, which pages that are each within their limit could exceed many times. */
export const roomFor = ({ maxReplyMiB }: FeedSettings): number =>
  Math.min(4 * Math.max(maxReplyMiB, 32) * MIB, usableMemory());
export const TOO_MUCH = 'the feed lists more than a poll can hold; ask it for less, or raise "maxReplyMiB" above 32';

export async function readFeed(feed: Feed, { cursor, age, now }: Position, signal: AbortSignal): Promise<Batch> {
  const { settings, token, trust, isIpaws } = feed;
  const before = readCursor(cursor);
  if (before.notBefore !== undefined && now < before.notBefore)
    return { offers: [], isPartial: true, shortfall: waitingUntil(before.notBefore) };

  // With other settings an entry may fare better, so all are then taken afresh.
  const fingerprint = shortHash(JSON.stringify([settings.url, settings.allowOrigins, trust]));
  const isFresh = before.settings === fingerprint && Math.abs(now - (before.readAt ?? 0)) < READ_IN_FULL_EVERY;
  const isFirst = before.readAt === undefined;
  const since = now - age - Math.max(settings.overlapSeconds * SECOND, isFirst ? IPAWS_WINDOW : 0);
  const client = new FeedClient(settings, token, now);
  const walk = await walkPages(feed, client, firstPageOf(feed, since), isFresh ? before.pages : [], signal);

  const { pages, isPartial, shortfall } = walk;
  const hasGap = isIpaws && templateOf(settings, isIpaws).includes(SINCE) && age > IPAWS_WINDOW && pages.length > 0;
  const offers = [...oldestFirst(walk.offers), ...(hasGap ? [gapNotice(now - age, now - IPAWS_WINDOW)] : [])];
  const readAt = isPartial ? before.readAt : now;
  return {
    offers: offers.map((offer) => ({ ...offer, key: `${fingerprint} ${offer.key}` })),
    isPartial,
    // A feed may go back to how it was, and must not then pass for unchanged while something of this batch is unread.
    amendedCursor: () =>
      writeCursor({ ...before, pages: offers.length > 0 ? [] : before.pages, notBefore: client.notBefore }),
    ...(shortfall === undefined ? { cursor: writeCursor({ settings: fingerprint, readAt, pages }) } : { shortfall }),
  };
}

interface Walk {
  pages: KnownPage[];
  offers: FeedOffer[];
  isPartial: boolean;
  shortfall?: string;
}

/** Every page is asked for, since an alert that reached a feed late need not be on its first. */
async function walkPages(
  feed: Feed,
  client: FeedClient,
  first: URL,
  known: KnownPage[],
  signal: AbortSignal,
): Promise<Walk> {
  const { settings, nextLinks } = feed;
  const walk: Walk = { pages: [], offers: [], isPartial: false };
  const remembered = new Map(nextLinks);
  nextLinks.clear();
  let room = roomFor(settings);
  for (let url: URL | undefined = first; url;) {
    const address = shortHash(url.href);
    if (walk.pages.some((page) => page.address === address)) break;
    const which = walk.pages.length === 0 ? 'the feed' : `page ${walk.pages.length + 1} of the feed`;
    if (walk.pages.length === settings.maxPages)
      return { ...walk, shortfall: `${which} is not read; raise "maxPages"` };
    try {
      const last = known.find((page) => page.address === address);
      const lastNext = last && remembered.get(address + last.digest);
      const usable = last?.hasNext && !lastNext ? undefined : last;
      const reply = await client.get(url, 'feed', signal, usable);
      const { etag, modified, isUnchanged } = reply;
      const digest = usable && isUnchanged ? usable.digest : shortHash(reply.bytes);
      const page = digest === usable?.digest ? undefined : readPage(reply, client, room, roomFor(settings) - room);
      walk.offers = walk.offers.concat(page?.offers ?? []);
      if (page && !page.isWhole) throw new Error('it is cut short');
      room = page?.roomLeft ?? room;
      if (room < 0) return { ...walk, shortfall: `${which} is not read to its end: ${TOO_MUCH}` };
      walk.isPartial ||= !page;
      url = page ? page.next : lastNext;
      walk.pages.push(usable && isUnchanged ? usable : { address, digest, etag, modified, hasNext: url !== undefined });
      if (url) nextLinks.set(address + digest, url);
    } catch (fault) {
      return { ...walk, isPartial: true, shortfall: `${which} was not read: ${messageOf(fault)}` };
    }
  }
  return walk;
}

/** By their times if all have one, and else by the custom that feeds put the newest first. */
function oldestFirst(offers: readonly FeedOffer[]): FeedOffer[] {
  const reversed = offers.toReversed();
  return reversed.some(({ time }) => Number.isNaN(time)) ? reversed : reversed.sort((a, b) => a.time - b.time);
}

function gapNotice(from: number, to: number): FeedOffer {
  const label = `alerts from ${wholeSeconds(from)}`;
  const why =
    `IPAWS lists only the last ${IPAWS_WINDOW / MINUTE} minutes, and was not read to the end for longer: ` +
    `alerts from ${wholeSeconds(from)} to ${wholeSeconds(to)} may have been missed`;
  return unobtainable(label, Buffer.from(`${label}\n`), why);
}
