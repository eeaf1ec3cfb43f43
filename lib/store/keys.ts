import { createHash } from 'node:crypto';
import type { Reference } from '../cap/references.ts';
import { instantOf } from '../cap/time.ts';

export interface Key {
  pk: string;
  sk: string;
}

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** The first half of an id, which every message with this sender and identifier shares. */
export function nameOf({ sender, identifier }: Omit<Reference, 'sent'>): string {
  return sha256(`${sender},${identifier}`).slice(0, 24);
}

/**
 * The dedup key, such as `9f86d081884c7d659a2feaa0-20260412T190500Z`. It follows from a reference alone,
 * so a Cancel can leave its mark on an alert that has not arrived yet.
 */
export function alertIdOf(reference: Reference): string {
  return `${nameOf(reference)}-${new Date(instantOf(reference.sent)).toISOString().replace(/[-+:]|\.000/g, '')}`;
}

export function isAlertId(text: string): boolean {
  return /^[\da-f]{24}-\d{8,10}T\d{6}Z$/.test(text);
}

export const partitionOf = (idOrName: string): string => `alert#${idOrName.slice(0, 24)}`;
/** What the sort keys of an alert, its deliveries and its followers start with, so that one query reads them all. */
export const prefixOf = (id: string): string => `${id.slice(25)}#`;

const keyOf = (id: string, rest: string): Key => ({ pk: partitionOf(id), sk: prefixOf(id) + rest });

export const alertKey = (id: string): Key => keyOf(id, 'alert');
export const deliveryKey = (id: string, destination: string): Key => keyOf(id, `delivery#${destination}`);
export const cancelledKey = (id: string): Key => keyOf(id, 'cancelled');
export const followerKey = (id: string, follower: string): Key => keyOf(id, `follower#${follower}`);

export function kindOf({ sk }: Key): string | undefined {
  return sk.split('#')[1];
}

/** An index partition takes 1,000 writes a second, so each list is spread over several. This may grow, never shrink. */
const SHARDS = 4;

export function shardOf(list: string, id: string): string {
  return `${list}#${Number.parseInt(id.slice(0, 4), 16) % SHARDS}`;
}

export function shardsOf(list: string): string[] {
  return Array.from({ length: SHARDS }, (_, shard) => `${list}#${shard}`);
}

/** Sorts in the order of arrival. With no id, it comes before every alert of that millisecond. */
export function arrivalOf(receivedAt: number, id = ''): string {
  return `${String(Math.max(receivedAt, 0)).padStart(15, '0')}.${id}`;
}
