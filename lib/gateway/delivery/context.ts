// Gathering what `judge` needs, and turning what it says into a delivery's next state.
import pMap from 'p-map';
import type { Alert } from '../../cap/model.ts';
import { SECOND } from '../../cap/time.ts';
import type { DeliveryRecord, Entry } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { descendantsOf } from '../chain/walk.ts';
import { boundedChanges, dueLater, finished, held } from './state.ts';
import type { Destination, Earlier, Ready } from '../destination.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import type { Verdict } from './stages.ts';
import { deliveryTo, type Payloads } from './message.ts';

export interface Step {
  delivery: DeliveryRecord;
  wakeInSeconds?: number | undefined;
}

/** The descendants that `judge` needs, which for nearly every message is none. */
export async function descendantsToJudge(store: Store, entry: Entry): Promise<Entry[]> {
  return entry.record.summary.msgType === 'Cancel' && entry.followers.length > 0 ? descendantsOf(store, entry) : [];
}

/** Has the destination load what its `prepare` needs, and gives the earlier payloads, if it reads them. */
export async function loadForPrepare(
  { contents }: Store,
  destination: Destination,
  ancestors: readonly Entry[],
  alert: Alert,
): Promise<Payloads | undefined> {
  await destination.load?.(alert);
  if (!destination.readsEarlierPayloads) return undefined;
  const payloads = new Map<string, unknown>();
  const load = async (entry: Entry): Promise<void> => {
    const content = deliveryTo(destination.name, entry)?.payload;
    if (content) payloads.set(entry.record.id, await contents.loadPayload(content));
  };
  await pMap(ancestors, load, CONCURRENCY);
  return payloads;
}

/** A verdict on what `prepare` made without the destination's facts, which may change it. */
export function isProvisional(destination: Destination, verdict: Verdict): boolean {
  return destination.survey !== undefined && verdict.action !== 'wait' && verdict.ready !== undefined;
}

/** Records on a delivery what was prepared for it. */
export async function withPrepared(
  { store }: Gateway,
  delivery: DeliveryRecord,
  earlier: readonly Earlier[],
  ready: Ready | undefined,
): Promise<DeliveryRecord> {
  const replaces = earlier.map(({ id }) => id);
  if (!ready) return { ...delivery, replaces };
  const { details, expiresAt } = ready;
  const payload = await store.contents.savePayload(ready.payload);
  return { ...delivery, replaces, changes: boundedChanges(ready.changes), payload, details, expiresAt };
}

const LONGEST_WAIT_SECONDS = 4;

export function waitFor(gateway: Gateway, delivery: DeliveryRecord, reason: string, goesFirst = false): Step {
  const now = gateway.now();
  const waits = delivery.waits + 1;
  // With jitter, so that two deliveries which wait for each other do not keep meeting.
  const seconds = Math.ceil(Math.min(waits, LONGEST_WAIT_SECONDS) * (1 - gateway.random() / 2));
  return dueLater({ ...delivery, waits }, now, now + seconds * SECOND, reason, goesFirst);
}

export async function applyVerdict(
  gateway: Gateway,
  delivery: DeliveryRecord,
  verdict: Exclude<Verdict, { action: 'send' }>,
): Promise<Step> {
  if (verdict.action === 'wait') return waitFor(gateway, delivery, verdict.reason, verdict.goesFirst);
  const prepared = await withPrepared(gateway, delivery, verdict.earlier, verdict.ready);
  const now = gateway.now();
  return {
    delivery:
      verdict.action === 'hold'
        ? held(prepared, now, verdict.hold, verdict.reason, verdict.deadline)
        : finished(prepared, now, verdict.state, verdict.reason, verdict.needsPerson),
  };
}
