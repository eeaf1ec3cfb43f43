// One turn of one delivery: lease it, run the stages, send it if they allow, and record what happened.
import { DAY } from '../../../cap/time.ts';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { Probe, WakeUp } from '../../../store/queues.ts';
import type { Entry } from '../../../store/records.ts';
import { keepEntry } from '../../chain/retention.ts';
import { endedBySuccessors } from '../../chain/supersede.ts';
import { readStored } from '../../chain/walk.ts';
import { messageOf, type Gateway } from '../../gateway.ts';
import { policyOf } from '../../message-types.ts';
import { endAncestors } from '../ancestors.ts';
import { commit, wake } from '../commit.ts';
import { descendantsToConsider, eventFor, loadContext, type Context, type Verdict } from '../stages/context.ts';
import { DESTINATION_REMOVED, isOpen, isStored } from '../delivery.ts';
import type { DeliveryEvent } from '../events.ts';
import { Lease } from './lease.ts';
import { afterParking, outageFor, probeCandidates, recordHealth } from './outage.ts';
import { queryDestination, type Answers } from './query-destination.ts';
import { awaitingLateArrival, deliveredResult, undeliveredResult } from './result.ts';
import { mayWakeItself } from '../retry.ts';
import { send, type Turn } from './send.ts';
import { finishRouting, readAlertFor } from '../short-path.ts';
import { runStages } from '../stages/stages.ts';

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
  const startedAt = gateway.now();
  let entry: Entry | undefined;
  let turn: Turn;
  try {
    // Read after the lease was written, so that either we see a successor's mark, or the successor sees our lease.
    entry = await endedBySuccessors(gateway, await readAlertFor(gateway, wakeUp));
    turn = await takeTurn(gateway, lease, entry, isProbe);
  } catch (fault) {
    turn = await afterOwnFault(gateway, delivery, fault);
  }
  const { event, answer, waitsOn } = turn;
  let saved: DeliveryRecord | undefined;
  try {
    saved = await lease.finish(event);
  } finally {
    // After the save, so that the end of an outage does not wake this delivery too.
    if (answer) await recordHealth(gateway, delivery, answer, startedAt);
  }
  if (saved && event.type === 'park') await afterParking(gateway, saved);
  if (saved && waitsOn) await watch(gateway, saved, waitsOn);
  if (entry) await finishRouting(gateway, entry, delivery);
}

async function takeTurn(gateway: Gateway, lease: Lease, entry: Entry, isProbe: boolean): Promise<Turn> {
  const destination = gateway.destinations.get(lease.delivery.destination);
  if (!destination) return { event: { type: 'end', at: gateway.now(), status: DESTINATION_REMOVED } };
  const { record } = entry;
  const [document, { entries: ancestors }, descendants, outage] = await Promise.all([
    gateway.store.contents.loadDocument(record.document),
    endAncestors(gateway, record, destination.name),
    descendantsToConsider(gateway.store, entry),
    isProbe ? undefined : outageFor(gateway, lease.delivery),
    keepEntry(gateway, { ...entry, deliveries: [lease.delivery] }),
  ]);
  const subject = { record, document, ancestors, descendants };

  const isUp = outage === undefined;
  const answers: Answers = isUp
    ? await queryDestination(gateway, destination, subject, lease.delivery)
    : { ancestors, late: [] };
  const { late, found, awaited, failedQuery } = answers;
  if (found) {
    const result = deliveredResult({ record, destination }, found, { late, replaces: lease.delivery.replaces });
    return { event: { type: 'confirm', at: gateway.now(), result }, answer: found };
  }
  if (answers.isAbsent) lease.note({ type: 'absent', at: gateway.now() });

  const loaded = await loadContext(gateway, destination, { ...subject, ancestors: answers.ancestors }, lease.delivery);
  const maySend = isUp && !failedQuery && awaited === undefined;
  const [verdict, context] = await runStages({ ...loaded, failedQuery, maySend, isProbe, outage });
  return verdict.action === 'send' && context.maySend
    ? send(lease, context, verdict.ready, late)
    : withoutSending(context, verdict, awaited);
}

async function withoutSending(context: Context, verdict: Verdict, awaited = ''): Promise<Turn> {
  const { answer, ms = 0, isOutage } = context.failedQuery ?? {};
  if (verdict.action === 'send') {
    // Only a failed query, or a warning that may still arrive, keeps it from being sent. That counts as an attempt.
    const result = answer ? undeliveredResult(context, answer, [], isOutage) : awaitingLateArrival(context, awaited);
    return { event: { type: 'attempt', at: context.gateway.now(), result, ms, status: answer?.status }, answer };
  }
  // A stage has stopped the delivery. That counts even if a query failed, so that an operator can approve it meanwhile.
  const note = answer ? `the destination could not be asked first: ${answer.reason}` : verdict.reason.note;
  const event = await eventFor(context, { ...verdict, reason: { ...verdict.reason, note } });
  return { event, answer, waitsOn: verdict.action === 'wait' ? verdict.on : undefined };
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
  // A lease with no id is the earlier release's, whose worker could not save its result after our write.
  if (!isStored(other) || other.lease?.id === '') return;
  const hasNotMoved = (current: DeliveryRecord): boolean => isOpen(current) && current.updatedAt === other.updatedAt;
  const event: DeliveryEvent = { type: 'watch', at: gateway.now(), alertId, urgent };
  const isWatching = await commit(gateway, other, [event], hasNotMoved);
  if (!isWatching && mayWakeItself(waiting)) await wake(gateway, { ...waiting, early: true });
}
