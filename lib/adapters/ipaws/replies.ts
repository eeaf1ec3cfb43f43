// Reads the lists of names and values in which IPAWS-OPEN answers. What makes no sense throws `Unreadable`.
import { quote } from '../../cap/finding.ts';
import type { XmlElement } from '../../cap/xml.ts';
import { childrenOf, malformed, type Envelope } from '../soap/envelope.ts';
import { judgePost, type ChannelStatus, type PostResult } from './channels.ts';

export interface Pair {
  name: string;
  value: string;
}

export interface Item extends Pair {
  pairs: Pair[];
}

export interface CogProfile {
  cogId: number;
  name: string | undefined;
  /** Nothing where the reply does not say. */
  enabled: boolean | undefined;
  /** What the COG may send, on one channel or on `ALL`. Empty also where `fields.allEventCode` is `Y`. */
  eventCodes: { channel: string; code: string }[];
  /** The SAME codes of where it may warn. Empty also where `fields.allGeoCode` is `Y`. */
  geocodes: string[];
  /** Every simple item of the reply, as it came. */
  fields: Record<string, string>;
}

const STATUS_FIELDS = ['CHANNELNAME', 'STATUSITEMID', 'ERROR', 'STATUS'];

export function readPostReply(reply: Envelope, identifier: string): PostResult {
  const items = itemsOf(reply);
  const about = itemNamed(items, 'identifier')?.value;
  if (about && about !== identifier) throw malformed(reply.content, `it is about another alert, ${quote(about)}`);

  const statuses = items.flatMap(({ pairs }) => recordsOf(pairs)).map((record) => statusOf(record, reply.content));
  if (statuses.length > 0) return judgePost(statuses);
  const returned = reply.fieldOf(reply.content, 'postCAPReturn');
  if (returned === undefined) throw malformed(reply.content, 'it holds no status');
  return judgePost([], returned);
}

export function readAck(reply: Envelope): void {
  if (itemNamed(itemsOf(reply), 'ACK')?.value.toUpperCase() !== 'PONG')
    throw malformed(reply.content, 'it has no PONG');
}

export function readCogProfile(reply: Envelope): CogProfile {
  const items = itemsOf(reply);
  const value = (name: string): string | undefined => itemNamed(items, name)?.value || undefined;
  const pairs = (name: string): Pair[] => items.filter((item) => isNamed(item, name)).flatMap((item) => item.pairs);
  if (!/^\d+$/.test(value('cogid') ?? '')) throw malformed(reply.content, 'it names no COG');
  return {
    cogId: Number(value('cogid')),
    name: value('name'),
    enabled: flagOf(value('cogEnabled')),
    eventCodes: pairs('eventCodes').map((pair) => ({ channel: pair.name, code: pair.value })),
    geocodes: pairs('geoCodes').flatMap((pair) => (isNamed(pair, 'SAME') ? [pair.value] : [])),
    fields: Object.fromEntries(items.filter((item) => item.name && item.value).map((item) => [item.name, item.value])),
  };
}

function itemsOf(reply: Envelope): Item[] {
  const within = (parent: XmlElement, name: string): XmlElement[] =>
    childrenOf(parent).filter((each) => each.name === name);
  const pairOf = (element: XmlElement, stem: string): Pair => ({
    name: reply.fieldOf(element, `${stem}Name`) ?? '',
    value: reply.fieldOf(element, `${stem}Value`) ?? '',
  });
  return within(reply.content, 'parameterListItem').map((item) => ({
    ...pairOf(item, 'parameter'),
    pairs: within(item, 'subParaListItem').map((pair) => pairOf(pair, 'subParameter')),
  }));
}

/** Statuses come as one flat run. A field that repeats starts a record too, so that none overwrites another's. */
function recordsOf(pairs: readonly Pair[]): Map<string, string>[] {
  const records: Map<string, string>[] = [];
  for (const { name, value } of pairs) {
    const field = name.toUpperCase();
    if (!STATUS_FIELDS.includes(field)) continue;
    const record = records.at(-1);
    if (record && field !== 'CHANNELNAME' && !record.has(field)) record.set(field, value);
    else records.push(new Map([[field, value]]));
  }
  return records;
}

function statusOf(record: ReadonlyMap<string, string>, reply: XmlElement): ChannelStatus {
  const [channel = '', code = '', flag, text = ''] = STATUS_FIELDS.map((field) => record.get(field));
  const error = flagOf(flag);
  if (error === undefined) throw malformed(reply, `the status ${quote(`${channel} ${code}`)} has no ERROR of Y or N`);
  return { channel, code, error, text };
}

const flagOf = (text = ''): boolean | undefined => (/^[YN]$/i.test(text) ? text.toUpperCase() === 'Y' : undefined);
const isNamed = (pair: Pair, name: string): boolean => pair.name.toUpperCase() === name.toUpperCase();
const itemNamed = (items: readonly Item[], name: string): Item | undefined => items.find((item) => isNamed(item, name));
