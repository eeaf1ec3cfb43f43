// What the stages are given, and what they answer.
import pMap from 'p-map';
import { shorten, type Change } from '../../../cap/finding.ts';
import type { DeliveryRecord, Hold, PreparedForm, Undelivered } from '../../../store/delivery-record.ts';
import type { Reason } from '../../../store/reasons.ts';
import type { AlertRecord, Entry, StoredDocument } from '../../../store/records.ts';
import type { Store } from '../../../store/store.ts';
import { descendantsOf } from '../../chain/walk.ts';
import type { Destination, Earlier, NotSent, Ready } from '../../destination.ts';
import { CONCURRENCY, type Gateway } from '../../gateway.ts';
import { policyOf } from '../../message-types.ts';
import { deliveryTo } from '../delivery.ts';
import type { DeliveryEvent, Waiting } from '../events.ts';
import { earlierAt } from '../message.ts';

/** A message and its chain: the same for every destination. */
export interface Subject {
  record: AlertRecord;
  document: StoredDocument;
  ancestors: readonly Entry[];
  /** Only a Cancel has any. */
  descendants: readonly Entry[];
}

export interface Context extends Subject {
  gateway: Gateway;
  destination: Destination;
  delivery: DeliveryRecord;
  /** The ancestors that this destination has, or may have. */
  earlier: Earlier[];
  now: number;

  /**
   * Only if this is true may a stage write to the table or call the destination. It is not true in routing, previews and
   * outages, after a failed query, or while a Cancel awaits a late warning.
   */
  maySend?: boolean;
  /** The destination's last error, if it is down and this delivery is to wait for it. */
  outage?: string | undefined;
  /** The delivery has been picked to probe a destination that is down. */
  isProbe?: boolean | undefined;

  // Added by the stages.
  deadline: number;
  ready?: Ready;
  /** A query to the destination failed, so nothing is sent in this turn. */
  failedQuery?: { answer: NotSent; ms: number; isOutage: boolean } | undefined;
}

/** A verdict has `ready` if the payload is worth keeping for a person to see. */
export type Verdict = { ready?: Ready | undefined } & (
  | { action: 'send'; ready: Ready }
  | { action: 'hold'; hold: Hold; reason: Reason }
  /** `on`: the delivery whose next move is to wake this one. */
  | ({ action: 'wait'; on?: DeliveryRecord | undefined } & Waiting)
  | { action: 'park'; reason: Reason }
  | ({ action: 'end'; duplicateOf?: string } & Undelivered)
);

/** A verdict, which ends the run; or something to add to the context; or nothing. */
export type StageResult = Verdict | Partial<Context> | undefined;

export const skip = (reason: Reason, needsPerson = false): Verdict => ({
  action: 'end',
  state: 'skipped',
  reason,
  needsPerson,
});

export async function descendantsToConsider(store: Store, entry: Entry): Promise<Entry[]> {
  return policyOf(entry.record).isCancel && entry.followers.length > 0 ? descendantsOf(store, entry) : [];
}

export async function loadContext(
  gateway: Gateway,
  destination: Destination,
  subject: Subject,
  delivery: DeliveryRecord,
): Promise<Context> {
  await destination.load?.(subject.document.alert);
  const payloads = new Map<string, unknown>();
  const loadPayload = async (entry: Entry): Promise<void> => {
    const content = deliveryTo(destination.name, entry)?.payload;
    if (content) payloads.set(entry.record.id, await gateway.store.contents.loadPayload(content));
  };
  if (destination.readsEarlierPayloads) await pMap(subject.ancestors, loadPayload, CONCURRENCY);
  const now = gateway.now();
  const earlier = earlierAt(destination.name, subject.ancestors, now, payloads);
  return { ...subject, gateway, destination, delivery, earlier, now, deadline: subject.record.expiresAt };
}

/** The verdict rests on a payload that was prepared without the destination's own facts, which may change it. */
export function isProvisional({ destination }: Context, { ready }: Verdict): boolean {
  return destination.survey !== undefined && ready !== undefined;
}

/** The event for a verdict that sends nothing. */
export async function eventFor(
  context: Context,
  verdict: Exclude<Verdict, { action: 'send' }>,
): Promise<DeliveryEvent> {
  const { gateway, deadline } = context;
  const { reason } = verdict;
  if (verdict.action === 'wait') return { ...verdict, type: 'wait', at: gateway.now(), jitter: gateway.random() };
  if (verdict.action === 'park') return { type: 'park', at: gateway.now(), reason, deadline };
  const prepared = await preparedForm(context, verdict.ready);
  if (verdict.action === 'hold')
    return { type: 'hold', at: gateway.now(), prepared, hold: verdict.hold, reason, deadline };
  const { state, needsPerson, duplicateOf } = verdict;
  const status = { state, reason, needsPerson } as Undelivered;
  return { type: 'end', at: gateway.now(), prepared: { ...prepared, duplicateOf }, status };
}

export async function preparedForm(
  { gateway, earlier }: Context,
  ready: Ready | undefined,
): Promise<Partial<PreparedForm>> {
  const replaces = earlier.map(({ id }) => id);
  if (!ready) return { replaces };
  const { details, expiresAt } = ready;
  const payload = await gateway.store.contents.savePayload(ready.payload);
  return { replaces, changes: boundedChanges(ready.changes), payload, details, expiresAt };
}

const MOST_CHANGE_TEXT = 40_000;

/** Keeps a delivery within the table's size for an item, whatever the alert. */
function boundedChanges(changes: readonly Change[]): Change[] {
  let room = MOST_CHANGE_TEXT;
  const kept = changes
    .map(({ code, message }) => ({ code, message: shorten(message, MOST_CHANGE_TEXT / 4) }))
    .filter(({ code, message }) => (room -= code.length + message.length + 20) > 0);
  const omitted = changes.length - kept.length;
  return omitted > 0 ? [...kept, { code: 'more', message: `and ${omitted} more changes` }] : kept;
}
