// One turn of one delivery: lease it, run the stages, send it if they allow, and record what happened.
import { DAY } from '../../cap/time.ts';
import type { DeliveryRecord } from '../../store/delivery-record.ts';
import type { Probe, WakeUp } from '../../store/queues.ts';
import { keepEntry } from '../chain/retention.ts';
import { readStored } from '../chain/walk.ts';
import type { Destination } from '../destination.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import { policyOf } from '../message-types.ts';
import { endAncestors } from './ancestors.ts';
import { commit, wake } from './commit.ts';
import { descendantsToConsider, eventFor, loadContext } from './context.ts';
import { isInDoubt, isOpen, isStored } from './delivery.ts';
import type { DeliveryEvent } from './events.ts';
import { Lease } from './lease.ts';
import { afterParking, outageFor, probeCandidates, recordHealth } from './outage.ts';
import { queryDestination, type Answers } from './query-destination.ts';
import { awaitingLateArrival, deliveredResult, undeliveredResult } from './result.ts';
import { mayWakeItself } from './retry.ts';
import { send, type Turn } from './send.ts';
import { finishRouting, readAlertFor } from './short-path.ts';
import { runStages } from './stages.ts';

export const DESTINATION_REMOVED = {
  state: 'failed',
  reason: { code: 'destination-removed' },
  needsPerson: true,
} as const;

/** Throws only if the table cannot be reached or read. The delivery is then woken again. */
export async function deliver(gateway: Gateway, message: WakeUp | Probe): Promise<void> {
  const isProbe = 'probe' in message;
  const wakeUps = isProbe
    ? (await probeCandidates(gateway, message.destination)).map((row) => ({ ...row, early: true }))
    : [message];
  for (const wakeUp of wakeUps) {
    const lease = await Lease.take(gateway, wakeUp);
    if (lease) return work(gateway, lease, wakeUp, isProbe);
  }
}

async function work(gateway: Gateway, lease: Lease, wakeUp: WakeUp, isProbe: boolean): Promise<void> {
  const { delivery } = lease;
  const destination = gateway.destinations.get(delivery.destination);
  const startedAt = gateway.now();
  const { event, answer, waitsOn, entry }: Turn = destination
    ? await takeTurn(gateway, destination, lease, wakeUp, isProbe).catch((fault: unknown) =>
        afterOwnFault(gateway, delivery, fault),
      )
    : { event: { type: 'end', at: startedAt, status: DESTINATION_REMOVED } };
  const saving = lease.finish(event);
  // After the save, whatever became of it, so that the end of an outage does not wake this delivery too.
  await saving.catch(() => undefined).then(() => answer && recordHealth(gateway, delivery, answer, startedAt));
  const saved = await saving;
  if (saved && event.type === 'park') await afterParking(gateway, saved);
  if (saved && waitsOn) await watch(gateway, saved, waitsOn);
  if (entry) await finishRouting(gateway, entry, delivery);
}

async function takeTurn(
  gateway: Gateway,
  destination: Destination,
  lease: Lease,
  wakeUp: WakeUp,
  isProbe: boolean,
): Promise<Turn> {
  const { store } = gateway;
  // Read after the lease was written, so that either we see a successor's mark, or the successor sees our lease.
  const entry = await readAlertFor(gateway, wakeUp);
  const { record } = entry;
  const [document, { entries: ancestors }, descendants, outage] = await Promise.all([
    store.contents.loadDocument(record.document),
    endAncestors(gateway, record, destination.name),
    descendantsToConsider(store, entry),
    isProbe ? undefined : outageFor(gateway, lease.delivery),
    keepEntry(gateway, { ...entry, deliveries: [lease.delivery] }),
  ]);
  const subject = { record, document, ancestors, descendants };
  const answers: Answers =
    outage === undefined
      ? await queryDestination(gateway, destination, subject, lease.delivery)
      : { ancestors, late: [] };
  const { late, found, awaited } = answers;
  if (found) {
    const result = deliveredResult({ record, destination }, found, { late, replaces: lease.delivery.replaces });
    return { event: { type: 'confirm', at: gateway.now(), result }, answer: found };
  }
  if (answers.isAbsent) lease.note({ type: 'absent', at: gateway.now() });

  const loaded = await loadContext(gateway, destination, { ...subject, ancestors: answers.ancestors }, lease.delivery);
  const isSending = outage === undefined && !answers.failedQuestion && awaited === undefined;
  const [verdict, context] = await runStages({
    ...loaded,
    failedQuestion: answers.failedQuestion,
    isSending,
    isProbe,
    outage,
  });
  const { answer, ms = 0, isOutage } = context.failedQuestion ?? {};

  // If the last attempt got no reply, the destination may have this alert. Do not hold it or rebuild its payload.
  if (verdict.action === 'send' || (verdict.action === 'hold' && isInDoubt(context.delivery, context.now))) {
    const result = answer
      ? undeliveredResult(context, answer, [], isOutage)
      : awaited && awaitingLateArrival(context, awaited);
    if (result)
      return { event: { type: 'attempt', at: gateway.now(), result, ms, status: answer?.status }, answer, entry };
  }
  if (verdict.action === 'send') return { ...(await send(lease, context, verdict.ready, late)), entry };
  // A message that would not be sent now anyway need not wait for the destination: an operator can approve it meanwhile.
  const reason = answer
    ? { ...verdict.reason, note: `the destination could not be asked first: ${answer.reason}` }
    : verdict.reason;
  const waitsOn = verdict.action === 'wait' ? verdict.on : undefined;
  return { event: await eventFor(context, { ...verdict, reason }), answer, waitsOn, entry };
}

/** A fault of ours, such as a missing blob, is tried again like any other, and ends as visibly. */
async function afterOwnFault(
  gateway: Gateway,
  { alertId, destination }: DeliveryRecord,
  fault: unknown,
): Promise<Turn> {
  const reason = { code: 'gateway-fault', detail: messageOf(fault) } as const;
  gateway.log.error('delivery not prepared', { alertId, destination, cause: reason.detail });
  const { record } = await readStored(gateway.store, alertId);
  const at = gateway.now();
  const deadline = Math.max(record.expiresAt, policyOf(record).isCancel ? record.receivedAt + DAY : 0);
  if (at < deadline) return { event: { type: 'wait', at, reason, jitter: gateway.random() } };
  return { event: { type: 'end', at, status: { state: 'failed', reason, needsPerson: true } } };
}

/** Has a waiting delivery woken as soon as the one that it waits for moves on. Its own timer is only the fallback. */
async function watch(gateway: Gateway, waiting: DeliveryRecord, other: DeliveryRecord): Promise<void> {
  const { alertId, urgent } = waiting;
  if (!isStored(other) || other.waiters?.some((waiter) => waiter.alertId === alertId)) return;
  const hasNotMoved = (current: DeliveryRecord): boolean => isOpen(current) && current.updatedAt === other.updatedAt;
  const event: DeliveryEvent = { type: 'watch', at: gateway.now(), alertId, urgent };
  const isWatching = await commit(gateway, other, [event], hasNotMoved);
  if (!isWatching && mayWakeItself(waiting)) await wake(gateway, { ...waiting, early: true });
}
