// Records, as the API shows them.
import { instantOf } from '../cap/time.ts';
import { stationReport } from '../channels/eas/acknowledgement.ts';
import { deliveriesOf } from '../gateway/delivery/delivery.ts';
import { explain, sentenceOf } from '../gateway/delivery/sentences.ts';
import { stateOf } from '../gateway/queries/listing.ts';
import { healthOf } from '../gateway/queries/overview.ts';
import type { HealthRecord } from '../store/health.ts';
import type { DeliveryRecord } from '../store/delivery-record.ts';
import type { Reason } from '../store/reasons.ts';
import type { AlertRecord, Entry } from '../store/records.ts';
import type { Shape } from './shapes.ts';

export const iso = (instant: number): string => new Date(instant).toISOString();
export const isoIfAny = (instant: number | undefined): string | undefined => (instant ? iso(instant) : undefined);

/** How a destination or a source is doing. */
export function healthView(
  record: HealthRecord,
): Pick<Shape<'Source'>, 'health' | 'lastSuccessAt' | 'lastErrorAt' | 'lastError'> {
  const { lastSuccessAt, lastErrorAt, lastError } = record;
  return {
    health: healthOf(record),
    lastSuccessAt: isoIfAny(lastSuccessAt),
    lastErrorAt: isoIfAny(lastErrorAt),
    lastError,
  };
}

export function reasonView(reason: Reason | undefined): Pick<Shape<'Delivery'>, 'reasonCode' | 'reason'> {
  return { reasonCode: reason?.code, reason: reason && sentenceOf(reason) };
}

export function deliveryView(delivery: DeliveryRecord): Shape<'Delivery'> {
  const { destination, state, reason, changes, attempts, needsPerson, details } = delivery;
  const mayHaveArrived = state !== 'delivered' && delivery.mayHaveArrived;
  return {
    destination,
    state,
    reasonCode: reason?.code,
    reason: explain(delivery),
    changes,
    attempts,
    needsPerson,
    mayHaveArrived,
    disseminated: mayHaveArrived ? undefined : delivery.disseminated,
    details,
    updatedAt: iso(delivery.updatedAt),
    nextAttemptAt: state === 'pending' && !delivery.parkedUntil ? isoIfAny(delivery.nextAttemptAt) : undefined,
    heldUntil: state === 'held' ? isoIfAny(delivery.heldUntil) : undefined,
    actions: delivery.actions.map(({ action, by, at }) => ({ action, by, at: iso(at) })),
  };
}

export function deliveryWithHistory(delivery: DeliveryRecord): Shape<'AlertDetail'>['deliveries'][number] {
  const history = delivery.history.map(({ at, event, state, reason, ms, status, by }) => ({
    at: iso(at),
    event,
    state,
    ...reasonView(reason),
    ms,
    status,
    by,
  }));
  return { ...deliveryView(delivery), history, historyOmitted: delivery.historyOmitted };
}

export function summaryView(entry: Entry, now: number): Shape<'AlertSummary'> {
  const { id, ended, origin, receivedAt, expiresAt, summary } = entry.record;
  const { sender, identifier, sent, status, msgType, scope, event, eventCodes, headline } = summary;
  return {
    id,
    state: stateOf({ msgType, expiresAt, ended }, now),
    endedBy: ended?.by,
    sender,
    identifier,
    sent,
    status,
    msgType,
    scope,
    event,
    eventCodes,
    headline,
    from: origin.name,
    receivedAt: iso(receivedAt),
    expiresAt: iso(expiresAt || instantOf(sent)),
    deliveries: deliveriesOf(entry).map(deliveryView),
  };
}

/** The Acks and Errors, among a chain's messages, that answer this alert. */
export function acknowledgementsView(
  record: AlertRecord,
  chain: readonly Entry[],
): Shape<'AlertDetail'>['acknowledgements'] {
  return chain.flatMap(({ record: { id, origin, references, summary } }) => {
    const { sender, sent, status, msgType, note } = summary;
    const answers = (msgType === 'Ack' || msgType === 'Error') && references.some((each) => each.id === record.id);
    if (!answers) return [];
    const report = stationReport(msgType, note, sender !== record.summary.sender);
    return [{ id, from: origin.name, sender, sent, status, msgType, note, ...report }];
  });
}
