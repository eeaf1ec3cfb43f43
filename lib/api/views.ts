// Records, as the API shows them.
import { instantOf } from '../cap/time.ts';
import { stationReport } from '../channels/eas/acknowledgement.ts';
import { deliveriesOf } from '../gateway/ingest/admit.ts';
import { stateOf } from '../gateway/queries/listing.ts';
import { healthOf } from '../gateway/queries/overview.ts';
import type { HealthRecord } from '../store/health.ts';
import type { AlertRecord, DeliveryRecord, Entry } from '../store/records.ts';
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

export function deliveryView(delivery: DeliveryRecord): Shape<'Delivery'> {
  const { destination, state, reason, changes, attempts, needsPerson, details, nextAttemptAt } = delivery;
  return {
    destination,
    state,
    reason,
    changes,
    attempts,
    needsPerson,
    disseminated: state !== 'delivered' && delivery.mayHaveArrived ? undefined : delivery.disseminated,
    details,
    updatedAt: iso(delivery.updatedAt),
    nextAttemptAt: state === 'pending' ? isoIfAny(nextAttemptAt) : undefined,
    heldUntil: state === 'held' ? isoIfAny(nextAttemptAt) : undefined,
    actions: delivery.actions.map(({ action, by, at }) => ({ action, by, at: iso(at) })),
  };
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
