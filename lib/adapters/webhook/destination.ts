import * as z from 'zod';
import type { Alert } from '../../cap/model.ts';
import { identityOf, parseReferences, referencesOf } from '../../cap/references.ts';
import { supersedes } from '../../gateway/chain.ts';
import type { Destination, Message, Prepared } from '../../gateway/destination.ts';
import { capToForward, withReferences } from '../forwarding.ts';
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

type Payload = string | WebhookEvent<{ alert: Alert; cap: string; replaces: string[] }>;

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
  const { id, receivedAt, alert } = message;
  const ended = supersedes(alert) ? message.earlier : [];

  // Where a message in between was skipped, the receiver could not otherwise tell what this one ends.
  // References are only ever added to: a partner may have had the skipped message by another way.
  const named = new Set(referencesOf(alert).map(identityOf));
  const unnamed = ended.filter((earlier) => !earlier.replaced && !named.has(identityOf(earlier)));
  const linked = withReferences(alert, [...unnamed, ...parseReferences(alert.references)]);
  const cap = capToForward(message, linked.alert);

  const event = {
    type: `cap.${alert.msgType.toLowerCase()}`,
    timestamp: new Date(receivedAt).toISOString(),
    data: { id, alert: cap.alert, cap: cap.xml, replaces: ended.map((earlier) => earlier.id) },
  };
  return {
    outcome: 'ready',
    payload: format === 'cap' ? cap.xml : event,
    changes: [...linked.changes, ...cap.changes],
  };
}

export const webhook = { schema, create };
