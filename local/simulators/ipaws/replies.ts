// Writes the simulator's SOAP replies, which are unsigned, as FEMA's are.
import type { ChannelStatus } from '../../../lib/adapters/ipaws/channels.ts';
import { OPERATIONS, RESPONSE, SERVICE, WS_SECURITY, type Operation } from '../../../lib/adapters/ipaws/service.ts';
import { SOAP_ENVELOPE } from '../../../lib/adapters/soap/envelope.ts';
import { escapeXml } from '../../../lib/cap/xml.ts';
import type { Fault } from './fault.ts';
import type { State } from './state.ts';

type Pair = readonly [name: string, value: string];

const text = (name: string, value: string | undefined): string =>
  value === undefined ? '' : `<${name}>${escapeXml(value)}</${name}>`;

const group = (name: string, ...inside: string[]): string => `<${name}>${inside.join('')}</${name}>`;

function item(name: string | undefined, value: string | undefined, pairs: readonly Pair[] = []): string {
  const inner = pairs.map((pair) =>
    group('resp:subParaListItem', text('resp:subParameterName', pair[0]), text('resp:subParameterValue', pair[1])),
  );
  return group(
    'resp:parameterListItem',
    text('resp:parameterName', name),
    text('resp:parameterValue', value),
    inner.join(''),
  );
}

const flag = (isSet: boolean): string => (isSet ? 'Y' : 'N');

export const ACK = item('ACK', 'PONG');

export function cogProfile(cogId: number, { enabled, eventCodes, geocodes }: State): string {
  const fields = {
    cogid: String(cogId),
    name: 'Example County EMA',
    description: 'A made-up agency',
    categoryName: 'IPAWS-OPEN',
    organizationName: 'CIV',
    cogEnabled: flag(enabled),
    allEventCode: flag(eventCodes === null),
    allGeoCode: flag(geocodes === null),
  };
  const list = (name: string, key: string, codes: string[] | null): string =>
    codes === null
      ? ''
      : item(
          name,
          undefined,
          codes.map((code) => [key, code]),
        );
  const items = Object.entries(fields).map(([name, value]) => item(name, value));
  return items.join('') + list('eventCodes', 'ALL', eventCodes) + list('geoCodes', 'SAME', geocodes);
}

export function statusList(identifier: string, statuses: readonly ChannelStatus[]): string {
  const pairs = statuses.flatMap((status): Pair[] => [
    ['CHANNELNAME', status.channel],
    ['STATUSITEMID', status.code],
    ['ERROR', flag(status.error)],
    ['STATUS', status.text],
  ]);
  return item('identifier', identifier) + item(undefined, undefined, pairs);
}

export function statusString(statuses: readonly ChannelStatus[]): string {
  return text('svc:postCAPReturn', statuses.find(({ error }) => error)?.text ?? 'Success');
}

export function writeResponse(operation: Operation, content: string): string {
  const name = `svc:${OPERATIONS[operation].response}`;
  return envelope(`<${name} xmlns:svc="${SERVICE}" xmlns:resp="${RESPONSE}">${content}</${name}>`);
}

export function writeFault({ code, message }: Fault): string {
  const exception = text('svc:errorCode', code.replace(/.*:/, '')) + text('svc:message', message);
  const detail = `<svc:CAPServiceException xmlns:svc="${SERVICE}">${exception}</svc:CAPServiceException>`;
  const parts = text('faultcode', code) + text('faultstring', message) + group('detail', detail);
  return envelope(`<soap:Fault xmlns:wsse="${WS_SECURITY}">${parts}</soap:Fault>`);
}

function envelope(content: string): string {
  const body = group('soap:Body', content);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<soap:Envelope xmlns:soap="${SOAP_ENVELOPE}">${body}</soap:Envelope>`;
}
