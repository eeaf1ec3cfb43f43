// Records to items and back. An item is its record, its key, and its places in the indexes.
import { TTL_ATTRIBUTE } from './definition.ts';
import type { DeliveryKey, DeliveryState, Pending } from './delivery-record.ts';
import { alertKey, arrivalOf, shardOf } from './keys.ts';
import type { AlertRecord, Ending, Summary } from './records.ts';
import type { Item } from './table.ts';

export const LISTS = {
  due: 'due',
  inForce: 'in-force',
  alerts: 'alerts',
  attention: 'attention',
  blobs: 'blobs',
  unrouted: 'unrouted',
  // These two are short, or slow to change, so each is one partition.
  outages: 'outages',
  backlog: (destination: string, rank: number): string => `backlog-${destination}#${rank}`,
  setAside: (source: string): string => `set-aside-${source}`,
  deliveries: (state: DeliveryState): string => `deliveries-${state}`,
} as const;

export interface AlertRow extends Pick<Summary, 'sender' | 'msgType' | 'event' | 'eventCodes'> {
  alertId: string;
  destination?: undefined;
  expiresAt: number;
  urgent?: boolean | undefined;
}

export interface DeliveryRow extends DeliveryKey, Partial<Pick<Pending, 'backlog' | 'notBefore' | 'parkedUntil'>> {
  receivedAt: number;
  urgent?: boolean | undefined;
  attempts?: number;
}

/** What an index holds of an item. On AWS it may be a moment behind the item. */
export type Row<Of> = Of & {
  arrival: string;
  dueAt: number;
  ended?: Ending | undefined;
};

export function ttlOf(keepUntil: number | undefined): { keepUntil?: number; [TTL_ATTRIBUTE]?: number } {
  return keepUntil === undefined ? {} : { keepUntil, [TTL_ATTRIBUTE]: Math.ceil(keepUntil / 1000) };
}

/** `listedUntil`: for how long it is among the alerts in force. */
export function alertItem(record: AlertRecord, listedUntil: number): Item {
  const { id, receivedAt, expiresAt, urgent } = record;
  const { sender, msgType, event, eventCodes } = record.summary;
  const arrival = arrivalOf(receivedAt, id);
  return {
    ...record,
    ...alertKey(id),
    ...ttlOf(record.keepUntil),
    row: { alertId: id, arrival, sender, msgType, event, eventCodes, expiresAt, urgent },
    arrivalList: shardOf(LISTS.alerts, id),
    arrival,
    attentionList: shardOf(LISTS.unrouted, id),
    timedList: shardOf(LISTS.inForce, id),
    timedAt: listedUntil,
  };
}

const NOT_OF_THE_RECORD = new Set('v pk sk ttl row arrival arrivalList attentionList timedList timedAt'.split(' '));

export function recordOf(item: Item, alsoLeftOut: readonly string[] = []): unknown {
  const isOfTheRecord = (name: string): boolean => !NOT_OF_THE_RECORD.has(name) && !alsoLeftOut.includes(name);
  return Object.fromEntries(Object.entries(item).filter(([name]) => isOfTheRecord(name)));
}

export function rowOf<Of>(item: Item): Row<Of> {
  return { ...(item.row as Row<Of>), dueAt: item.timedAt as number, ended: item.ended as Ending | undefined };
}
