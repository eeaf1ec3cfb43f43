// Records to items and back. An item is its record, its key, and its places in the indexes.
import { TTL_ATTRIBUTE } from './definition.ts';
import { alertKey, arrivalOf, deliveryKey, shardOf } from './keys.ts';
import type { AlertRecord, DeliveryRecord, DeliveryState, Ending, Summary } from './records.ts';
import type { Item } from './table.ts';

export const LISTS = {
  due: 'due',
  inForce: 'in-force',
  alerts: 'alerts',
  attention: 'attention',
  blobs: 'blobs',
  line: (destination: string): string => `line-${destination}`,
  setAside: (source: string): string => `set-aside-${source}`,
  deliveries: (state: DeliveryState): string => `deliveries-${state}`,
} as const;

/** How long the request that stored an alert has to route it, before the sweeper takes over. */
const ROUTING_GRACE = 5000;

export interface AlertRow extends Pick<Summary, 'sender' | 'msgType' | 'event' | 'eventCodes'> {
  alertId: string;
  destination?: undefined;
  expiresAt: number;
}

export interface DeliveryRow {
  alertId: string;
  destination: string;
  receivedAt: number;
  rank?: number | undefined;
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

export function alertItem(record: AlertRecord): Item {
  const { id, receivedAt, expiresAt } = record;
  const { sender, msgType, event, eventCodes } = record.summary;
  const arrival = arrivalOf(receivedAt, id);
  return {
    ...record,
    ...alertKey(id),
    ...ttlOf(record.keepUntil),
    row: { alertId: id, arrival, sender, msgType, event, eventCodes, expiresAt },
    arrivalList: shardOf(LISTS.alerts, id),
    arrival,
    timedList: shardOf(LISTS.due, id),
    timedAt: receivedAt + ROUTING_GRACE,
  };
}

export function deliveryItem({ sweepAt, ...record }: DeliveryRecord): Item {
  const { alertId, destination, receivedAt, rank } = record;
  const arrival = arrivalOf(receivedAt, alertId);
  return {
    ...record,
    ...deliveryKey(alertId, destination),
    ...ttlOf(record.keepUntil),
    row: { alertId, arrival, destination, receivedAt, rank },
    arrivalList: shardOf(LISTS.deliveries(record.state), alertId),
    arrival,
    ...(record.inLine && rank !== undefined && { attentionList: shardOf(LISTS.line(destination), alertId) }),
    ...(record.needsPerson && { attentionList: shardOf(LISTS.attention, alertId) }),
    ...(sweepAt !== undefined && { timedList: shardOf(LISTS.due, alertId), timedAt: sweepAt }),
  };
}

const NOT_OF_THE_RECORD = new Set('v pk sk ttl row arrival arrivalList attentionList timedList timedAt'.split(' '));

export function recordOf(item: Item): unknown {
  return Object.fromEntries(Object.entries(item).filter(([name]) => !NOT_OF_THE_RECORD.has(name)));
}

export function deliveryOf(item: Item): DeliveryRecord {
  return { ...(recordOf(item) as DeliveryRecord), sweepAt: item.timedAt as number | undefined };
}

export function rowOf<Of>(item: Item): Row<Of> {
  return { ...(item.row as Row<Of>), dueAt: item.timedAt as number, ended: item.ended as Ending | undefined };
}
