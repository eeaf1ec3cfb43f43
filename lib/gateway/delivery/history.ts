// A delivery's history. It is kept in the delivery's own item, so it costs no request, and has to stay small.
import { shorten } from '../../cap/finding.ts';
import type { DeliveryRecord, HistoryEntry } from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';
import type { DeliveryEvent } from './events.ts';

const MOST_ENTRIES = 20;
const LONGEST_TEXT = { now: 2000, inHistory: 300 };
const MOST_IDS = 20;

/** Keeps the first entry and the latest ones. */
export function withHistory(delivery: DeliveryRecord, event: DeliveryEvent): DeliveryRecord {
  const { history, historyOmitted } = delivery;
  const entry = entryFor(delivery, event);
  const last = history.at(-1);
  const isStillWaiting =
    (event.type === 'wait' || event.type === 'park') &&
    last?.event === event.type &&
    last.reason?.code === entry?.reason?.code;
  if (!entry || isStillWaiting) return delivery;
  const excess = Math.max(history.length + 1 - MOST_ENTRIES, 0);
  return { ...delivery, history: [...history.toSpliced(1, excess), entry], historyOmitted: historyOmitted + excess };
}

function entryFor(delivery: DeliveryRecord, event: DeliveryEvent): HistoryEntry | undefined {
  const reason = event.type === 'flag' ? event.reason : delivery.reason;
  const entry = { at: event.at, state: delivery.state, reason: reason && bounded(reason, LONGEST_TEXT.inHistory) };
  switch (event.type) {
    case 'start':
    case 'absent':
    case 'watch':
    case 'restart':
      return undefined;
    case 'attempt':
      return { ...entry, event: 'attempt', ms: event.ms, status: event.status };
    default:
      return {
        ...entry,
        event: event.type === 'seen' ? 'discard' : event.type,
        by: 'by' in event ? event.by : undefined,
      };
  }
}

/** Shortens whatever in a reason came from outside. */
export function bounded(reason: Reason, longest = LONGEST_TEXT.now): Reason {
  const cut = (value: unknown): unknown => {
    if (typeof value === 'string') return shorten(value, longest);
    if (Array.isArray(value)) return value.slice(-MOST_IDS);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, cut(each)]));
  };
  return cut(reason) as Reason;
}
