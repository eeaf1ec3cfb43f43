// One turn of one delivery: lease it, judge it, send it, record the outcome.
import { DAY, SECOND } from '../../cap/time.ts';
import type { WakeUp } from '../../store/queues.ts';
import type { DeliveryRecord } from '../../store/records.ts';
import { keptInLine, wakeThoseAhead } from './backlog.ts';
import { consult, type Consultation } from './query-destination.ts';
import { backOffSeconds, delivered, dueLater, finished, isInDoubt, isInFlight, withDetails } from './state.ts';
import type { Destination, Sent } from '../destination.ts';
import { messageOf, type Gateway } from '../gateway.ts';
import type { Situation, Verdict } from './stages.ts';
import { heedLanding, withLandingRisk } from './late-arrival.ts';
import { claimSubject, type Obstacle } from './dedupe.ts';
import { saveDelivery, wake } from './commit.ts';
import { DESTINATION_GONE, readStored } from '../routing/route.ts';
import { supersedeAncestors } from '../chain/supersede.ts';
import { withinLimit } from './call.ts';
import { applyVerdict, descendantsToJudge, loadForPrepare, waitFor, withPrepared, type Step } from './context.ts';

/** A lease is a send's time limit, with time to get ready before it and time to record it after. */
const TIME_TO_PREPARE = 7 * SECOND;
const TIME_TO_RECORD = 3 * SECOND;

type Turn = Step & { sent?: Sent };

/** Throws only if the table cannot be reached or read; the delivery is then woken again. */
export async function deliver(gateway: Gateway, { alertId, destination: name }: WakeUp): Promise<void> {
  const destination = gateway.destinations.get(name);
  const now = gateway.now();
  // A destination that is asked first is asked in up to two steps; the lease is then renewed for the send.
  const steps = destination?.confirm ? 2 : 1;
  const leaseLength = TIME_TO_PREPARE + steps * (destination?.timeoutSeconds ?? 0) * SECOND + TIME_TO_RECORD;
  const leased = await gateway.store.deliveries.lease(alertId, name, now, now + leaseLength);
  if (!leased) return;

  let step: Turn;
  try {
    step = destination
      ? await takeTurn(gateway, destination, leased)
      : { delivery: finished(leased, now, 'failed', DESTINATION_GONE, true) };
  } catch (fault) {
    gateway.log.error('delivery not prepared', { alertId, destination: name, cause: messageOf(fault) });
    step = await afterOwnFault(gateway, leased, fault);
  }
  await Promise.all([recordStep(gateway, step), step.sent && recordHealth(gateway, name, step.sent)]);
}

async function takeTurn(gateway: Gateway, destination: Destination, delivery: DeliveryRecord): Promise<Turn> {
  const { store } = gateway;
  // Read after the lease was written, so that a successor's mark is seen, or else our lease is.
  const entry = await readStored(gateway, delivery.alertId);
  const { record } = entry;
  const [document, { entries: ancestors }, descendants] = await Promise.all([
    store.contents.loadDocument(record.document),
    supersedeAncestors(gateway, record),
    descendantsToJudge(store, entry),
  ]);
  const payloads = await loadForPrepare(store, destination, ancestors, document.alert);
  const known = { destination, record, document, delivery, ancestors, descendants, payloads, now: gateway.now() };
  const consultation = await consult(gateway, known);
  const { situation, verdict, answer } = consultation;
  if (answer) return { ...(await afterAsking(gateway, consultation, answer)), sent: answer };
  if (verdict.action !== 'send') return applyVerdict(gateway, situation.delivery, verdict);

  const ahead = await wakeThoseAhead(gateway, situation.delivery);
  if (ahead) return keptInLine(waitFor(gateway, situation.delivery, ahead));
  const obstacle = verdict.ready.once && (await claimSubject(gateway, situation.delivery, verdict.ready.once));
  if (!obstacle) return send(gateway, consultation, verdict);
  return applyVerdict(
    gateway,
    { ...situation.delivery, duplicateOf: obstacle.duplicateOf },
    obstructed(verdict, obstacle),
  );
}

/** For when asking the destination has settled the turn: it has the message, or will not take it, or did not answer. */
async function afterAsking(
  gateway: Gateway,
  { situation, verdict, landing, isOutage }: Consultation,
  answer: Sent,
): Promise<Step> {
  const { delivery, record, now } = situation;
  if (answer.outcome === 'delivered')
    return {
      delivery: delivered(delivery, record, withLandingRisk(answer, landing, delivery.replaces), gateway.now()),
    };
  // One that may have gone is past holding, and its payload has to stay as it was sent.
  if (verdict.action === 'send' || (verdict.action === 'hold' && isInDoubt(delivery, now))) {
    const step = afterSending(gateway, situation, answer, verdict.deadline);
    return isOutage ? keptInLine(step) : step;
  }
  // What would not be sent now anyway need not wait for the destination: an operator can approve it meanwhile.
  const reason = `${verdict.reason} (without the destination's word: ${answer.reason})`;
  return applyVerdict(gateway, delivery, { ...verdict, reason });
}

function obstructed(
  verdict: Verdict & { action: 'send' },
  { action, reason }: Obstacle,
): Exclude<Verdict, { action: 'send' }> {
  if (action === 'skip') return { ...verdict, action: 'finish', state: 'skipped', reason, needsPerson: false };
  return action === 'hold' ? { ...verdict, action, hold: 'duplicate', reason } : { ...verdict, action, reason };
}

async function send(
  gateway: Gateway,
  { situation, landing }: Consultation,
  verdict: Verdict & { action: 'send' },
): Promise<Turn> {
  const { destination } = situation;
  const { ready, deadline, earlier } = verdict;
  let delivery = await withPrepared(gateway, situation.delivery, earlier, ready);

  const timeLimit = destination.timeoutSeconds * SECOND;
  const leaseNeeded = gateway.now() + timeLimit + TIME_TO_RECORD;
  // What may be asked after, or may come back in a poll, is written down before it goes.
  const isWrittenFirst = destination.confirm !== undefined || destination.capIn !== undefined;
  if (isWrittenFirst || (delivery.leasedUntil ?? 0) < leaseNeeded) {
    // No send may outlast its lease, so the lease is renewed, if it has been ours throughout.
    const until = leaseNeeded + TIME_TO_PREPARE;
    const renewal = {
      ...delivery,
      sends: (delivery.sends ?? 0) + 1,
      sentAt: gateway.now(),
      leasedUntil: until,
      sweepAt: until,
    };
    const renewed = await gateway.store.deliveries.save(renewal);
    if (!renewed || !isInFlight(delivery, gateway.now())) {
      return waitFor(gateway, renewed ?? delivery, 'the table was too slow for it to be sent within its lease');
    }
    delivery = renewed;
  }
  if (gateway.now() >= deadline) return waitFor(gateway, delivery, delivery.reason ?? 'queued');

  const sent = await withinLimit(gateway, destination, delivery, 'send', (attempt) =>
    destination.send(ready.payload, attempt),
  );
  if (sent.outcome === 'delivered' && sent.instead) {
    const { payload, changes } = sent.instead;
    delivery = await withPrepared(gateway, delivery, earlier, {
      ...ready,
      payload,
      changes: [...ready.changes, ...changes],
    });
  }
  const outcome = heedLanding(sent, landing, delivery.replaces);
  return { ...afterSending(gateway, { ...situation, delivery }, outcome, deadline), sent };
}

function afterSending(gateway: Gateway, { record, delivery }: Situation, sent: Sent, deadline: number): Step {
  const now = gateway.now();
  const tried = withDetails({ ...delivery, attempts: delivery.attempts + 1 }, sent);
  switch (sent.outcome) {
    case 'delivered':
      return { delivery: delivered(tried, record, sent, now) };
    case 'rejected':
      return { delivery: finished(tried, now, 'rejected', sent.reason, record.summary.status === 'Actual') };
    case 'unconfirmed':
      return { delivery: finished({ ...tried, mayHaveArrived: true }, now, 'unconfirmed', sent.reason, true) };
    case 'retry': {
      const seconds = Math.max(backOffSeconds(tried.attempts, gateway.random()), sent.retryAfterSeconds ?? 0);
      const mayHaveArrived = tried.mayHaveArrived || sent.mayHaveArrived;
      const step = dueLater({ ...tried, mayHaveArrived }, now, Math.min(now + seconds * SECOND, deadline), sent.reason);
      return { ...step, delivery: { ...step.delivery, awaitsLanding: sent.awaitsLanding } };
    }
  }
}

/** A fault of ours, such as a missing blob, is tried again like any other, and ends as visibly. */
async function afterOwnFault(gateway: Gateway, delivery: DeliveryRecord, fault: unknown): Promise<Step> {
  const { record } = await readStored(gateway, delivery.alertId);
  const now = gateway.now();
  const reason = `the gateway could not prepare it: ${messageOf(fault)}`;
  const deadline =
    record.summary.msgType === 'Cancel' ? Math.max(record.expiresAt, record.receivedAt + DAY) : record.expiresAt;
  if (now >= deadline) return { delivery: finished(delivery, now, 'failed', reason, true) };
  const waits = delivery.waits + 1;
  return dueLater({ ...delivery, waits }, now, now + backOffSeconds(waits, gateway.random()) * SECOND, reason);
}

async function recordStep(gateway: Gateway, { delivery, wakeInSeconds }: Step): Promise<void> {
  if (await saveDelivery(gateway, delivery)) {
    if (wakeInSeconds !== undefined) await wake(gateway, delivery, wakeInSeconds);
    return;
  }
  // Our lease ran out, and another took the delivery. It knows that we may have sent it, but only we know that we did.
  const { alertId, destination, state } = delivery;
  gateway.log.warn('lease lost', { alertId, destination, state });
  const current = state === 'delivered' ? await gateway.store.deliveries.read(alertId, destination) : undefined;
  if (current && current.state !== 'delivered' && !isInFlight(current, gateway.now())) {
    await saveDelivery(gateway, { ...delivery, revision: current.revision, actions: current.actions });
  }
}

async function recordHealth(gateway: Gateway, destination: string, sent: Sent): Promise<void> {
  try {
    await gateway.store.health.record(
      destination,
      gateway.now(),
      sent.outcome === 'delivered' ? undefined : sent.reason,
    );
  } catch (fault) {
    gateway.log.warn('health not recorded', { destination, cause: messageOf(fault) });
  }
}
