// What the Atom and the GeoJSON feed have in common.
import { shorten } from '../cap/finding.ts';
import type { MsgType } from '../cap/model.ts';
import { instantOf } from '../cap/time.ts';
import type { FeedItem, FeedPage } from '../gateway/feeds/page.ts';
import type { AlertState } from '../gateway/queries/listing.ts';
import { iso } from './views.ts';

export interface FeedHead {
  /** The same for every page of one query. */
  id: string;
  links: { rel: 'self' | 'first' | 'next'; href: string }[];
}

export interface FeedFormat {
  type: string;
  /** `cap` is the link to the item's CAP. */
  item(item: FeedItem, cap: string): string | Promise<string>;
  page(page: FeedPage, head: FeedHead): string;
}

type Told = 'event' | 'urgency' | 'severity' | 'certainty' | 'effective' | 'onset' | 'senderName';
type FreeText = 'headline' | 'description' | 'instruction' | 'areaDesc' | 'note';

export type Digest = Record<'sender' | 'identifier' | 'sent' | 'expires', string> &
  Record<Told | FreeText, string | undefined> & { msgType: MsgType; state: AlertState };

const [LONGEST_LINE, LONGEST_TEXT] = [1000, 10_000];

/** From the first info. A text that is cut ends in three dots; the CAP has the whole. */
export function digestOf({ record, alert, state }: FeedItem): Digest {
  const { sender, identifier, sent, msgType, note } = alert;
  const [info] = alert.info;
  const short = (text: string | undefined, most: number): string | undefined =>
    text ? shorten(text, most) : undefined;
  return {
    sender,
    identifier,
    sent,
    msgType,
    state,
    event: short(info?.event, LONGEST_LINE),
    urgency: info?.urgency,
    severity: info?.severity,
    certainty: info?.certainty,
    effective: info?.effective,
    onset: info?.onset,
    expires: iso(record.expiresAt || instantOf(sent)),
    senderName: short(info?.senderName, LONGEST_LINE),
    headline: short(info?.headline, LONGEST_LINE),
    description: short(info?.description, LONGEST_TEXT),
    instruction: short(info?.instruction, LONGEST_TEXT),
    areaDesc: short(info?.area.map(({ areaDesc }) => areaDesc).join('; '), LONGEST_TEXT),
    note: short(note, LONGEST_TEXT),
  };
}
