import { shorten } from '../../cap/finding.ts';
import { destinationSettings, type Attempt, type Destination, type Sent } from '../../gateway/destination.ts';
import { Bus } from '../../store/bus.ts';
import { networkFault } from '../network.ts';
import { PARTNER } from '../relaying.ts';
import { prepare, type Payload } from './prepare.ts';
import type { Settings } from './settings.ts';

export function create(settings: Settings): Destination<Payload> {
  const bus = new Bus(settings);
  return {
    ...destinationSettings(settings),
    ...PARTNER,
    payloadView: { form: 'CAP', under: 'detail' },
    prepare: (message) => prepare(message, settings.apiUrl),
    send: (payload, attempt) => send(bus, payload, attempt),
    // It has none: the SDK finds the function's own credentials, when there is something to send.
    checkSecrets: () => Promise.resolve(),
  };
}

/** These blame the event. Anything else, such as a policy that is missing, can be mended while the alert lasts. */
const REFUSALS = ['MalformedDetail', 'InvalidArgument', 'ValidationException'];

/** A complaint about a request's signature may quote its headers. The SDK holds the token, so it is found by name. */
const SESSION_TOKEN = /(x-amz-security-token[\s"':=]+)[^\s"']+/gi;

async function send(bus: Bus, { detailType, time, detail }: Payload, { id, signal }: Attempt): Promise<Sent> {
  const Detail = JSON.stringify({ ...detail, deliveryId: id });
  try {
    const put = await bus.put({ Source: 'cap-gateway', DetailType: detailType, Time: new Date(time), Detail }, signal);
    const { status } = put;
    if (put.eventId !== undefined) return { outcome: 'delivered', status, details: { eventId: put.eventId } };
    const reason = shorten(`${put.code}: ${put.message.replace(SESSION_TOKEN, '$1[hidden]')}`, 500);
    return REFUSALS.includes(put.code)
      ? { outcome: 'rejected', reason, status }
      : { outcome: 'retry', reason, status, mayHaveArrived: put.mayHaveArrived };
  } catch (fault) {
    return { outcome: 'retry', ...networkFault(fault) };
  }
}
