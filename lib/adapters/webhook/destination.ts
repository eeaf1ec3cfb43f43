import * as z from 'zod';
import type { Destination, Message, Prepared } from '../../gateway/destination.ts';
import { relayed, type Relayed } from '../relaying.ts';
import { checkEndpoint, destinationFields, destinationSettings, type ReadSecret } from '../settings.ts';
import { receiverFields, WebhookClient, type WebhookEvent } from './client.ts';

const schema = z
  .strictObject({
    type: z.literal('webhook'),
    ...destinationFields,
    ...receiverFields,
    mode: destinationFields.mode.default('live'),
    format: z.enum(['json', 'cap']).default('json'),
  })
  .superRefine(checkEndpoint);

type Payload = string | WebhookEvent<Relayed['data']>;

function create(settings: z.infer<typeof schema>, readSecret: ReadSecret): Destination<Payload> {
  const client = new WebhookClient(settings, readSecret);
  return {
    ...destinationSettings(settings),
    isChannel: false,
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

export const webhook = { schema, create };
