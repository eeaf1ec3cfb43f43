// Gathering what `judge` needs, and turning what it says into a delivery's next state.
import { SECOND } from '../cap/time.ts';
import type { DeliveryRecord, Entry } from '../store/records.ts';
import type { Store } from '../store/store.ts';
import { descendantsOf } from './chain.ts';
import { boundedChanges, dueLater, finished, held } from './delivery.ts';
import type { Earlier, Ready } from './destination.ts';
import type { Gateway } from './gateway.ts';
import type { Verdict } from './judge.ts';

export interface Step {
  delivery: DeliveryRecord;
  wakeInSeconds?: number | undefined;
}

/** The descendants that `judge` needs, which for nearly every message is none. */
export async function descendantsToJudge(store: Store, entry: Entry): Promise<Entry[]> {
  return entry.record.summary.msgType === 'Cancel' && entry.followers.length > 0 ? descendantsOf(store, entry) : [];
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

export function waitFor(gateway: Gateway, delivery: DeliveryRecord, reason: string): Step {
  const now = gateway.now();
  const waits = delivery.waits + 1;
  // With jitter, so that two deliveries which wait for each other do not keep meeting.
  const seconds = Math.ceil(Math.min(waits, LONGEST_WAIT_SECONDS) * (1 - gateway.random() / 2));
  return dueLater({ ...delivery, waits }, now, now + seconds * SECOND, reason);
}

export async function applyVerdict(
  gateway: Gateway,
  delivery: DeliveryRecord,
  verdict: Exclude<Verdict, { action: 'send' }>,
): Promise<Step> {
  if (verdict.action === 'wait') return waitFor(gateway, delivery, verdict.reason);
  const prepared = await withPrepared(gateway, delivery, verdict.earlier, verdict.ready);
  const now = gateway.now();
  return {
    delivery:
      verdict.action === 'hold'
        ? held(prepared, now, verdict.hold, verdict.reason, verdict.deadline)
        : finished(prepared, now, verdict.state, verdict.reason, verdict.needsPerson),
  };
}
