// The event that is put on a bus. Pure.
import { shorten, type Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import type { Message, Prepared } from '../../gateway/destination.ts';
import { relayed, type Relayed } from '../relaying.ts';

export interface Payload {
  detailType: string;
  time: string;
  detail: Partial<Relayed['data']> & { id: string; summary: Summary; href?: string };
}

/** What a rule can match on, in every event whatever its size. */
interface Summary extends Pick<Alert, 'sender' | 'identifier' | 'sent' | 'status' | 'msgType' | 'scope'> {
  events: string[];
  categories: string[];
  severities: string[];
}

/** The 1 MB that PutEvents takes, less room for the entry's other fields and the delivery's id. */
const MAX_DETAIL_BYTES = 999_000;
const MOST_EVENTS = 50;

export function prepare(message: Message<Payload>, apiUrl = ''): Prepared<Payload> {
  const { type, timestamp, data, changes } = relayed(message);
  const { id, cap, replaces } = data;
  const small = { id, summary: summaryOf(data.alert), replaces };
  const href = `${apiUrl.replace(/\/+$/, '')}/v1/alerts/${id}/cap`;
  const ready = (detail: Payload['detail'], ...more: Change[]): Prepared<Payload> => ({
    outcome: 'ready',
    payload: { detailType: type, time: timestamp, detail },
    changes: [...changes, ...more],
  });
  const fits = (detail: Payload['detail']): boolean => Buffer.byteLength(JSON.stringify(detail)) <= MAX_DETAIL_BYTES;

  if (fits({ ...small, ...data })) return ready({ ...small, ...data });
  if (fits({ ...small, cap }))
    return ready(
      { ...small, cap },
      {
        code: 'eventbridge.xml-only',
        message: 'an event is too small for both forms of the alert, so it has only the XML',
      },
    );
  return ready(
    { ...small, href },
    {
      code: 'eventbridge.by-reference',
      message: `an event is too small for the alert, so it links to the original: ${href}`,
    },
  );
}

function summaryOf({ sender, identifier, sent, status, msgType, scope, info }: Alert): Summary {
  const distinct = (values: string[]): string[] => [...new Set(values)];
  return {
    ...{ sender, identifier, sent, status, msgType, scope },
    events: distinct(info.flatMap(sameEventCodes))
      .slice(0, MOST_EVENTS)
      .map((code) => shorten(code, 20)),
    categories: distinct(info.flatMap(({ category }) => category)),
    severities: distinct(info.map(({ severity }) => severity)),
  };
}
