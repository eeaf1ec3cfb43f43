import { destinationSettings, type Destination, type Message, type Prepared } from '../../gateway/destination.ts';
import { PARTNER, relayed, type Relayed } from '../relaying.ts';
import type { ReadSecret } from '../settings.ts';
import { WebhookClient, type WebhookEvent } from './client.ts';
import type { Settings } from './settings.ts';

type Payload = string | WebhookEvent<Relayed['data']>;

export function create(settings: Settings, readSecret: ReadSecret): Destination<Payload> {
  const client = new WebhookClient(settings, readSecret);
  return {
    ...destinationSettings(settings),
    ...PARTNER,
    payloadView: { form: 'CAP', under: 'data' },
    prepare: (message) => prepare(message, settings.format),
    send: (payload, attempt) => client.post(payload, attempt),
    checkSecrets: () => client.credentials(),
    check: (probe) => client.check(probe),
  };
}

function prepare(message: Message, format: 'json' | 'cap'): Prepared<Payload> {
  const { changes, ...event } = relayed(message);
  return { outcome: 'ready', payload: format === 'cap' ? event.data.cap : event, changes };
}
