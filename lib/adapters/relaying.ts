// An alert as a partner gets it, by webhook or on a bus: whole, in both forms.
import type { Change } from '../cap/finding.ts';
import type { Alert } from '../cap/model.ts';
import { identityOf, parseReferences, referencesOf } from '../cap/references.ts';
import type { Destination, Message } from '../gateway/destination.ts';
import { supersedes } from '../gateway/message-types.ts';
import { capToForward, withReferences } from './forwarding.ts';

/** What every destination declares that hands alerts to a partner. */
export const PARTNER: Pick<Destination, 'isChannel' | 'channels' | 'audience'> = {
  isChannel: false,
  channels: [],
  audience: { whom: 'a partner’s system, which decides for itself what to do with it' },
};

export interface Relayed {
  type: string;
  timestamp: string;
  data: { id: string; alert: Alert; cap: string; replaces: string[] };
  changes: Change[];
}

export function relayed(message: Message): Relayed {
  const { id, receivedAt, alert } = message;
  const ended = supersedes(alert) ? message.earlier : [];

  // Where a message in between was skipped, the receiver could not otherwise tell what this one ends.
  // References are only ever added to: a partner may have had the skipped message by another way.
  const named = new Set(referencesOf(alert).map(identityOf));
  const unnamed = ended.filter((earlier) => !earlier.replaced && !named.has(identityOf(earlier)));
  const linked = withReferences(alert, [...unnamed, ...parseReferences(alert.references)]);
  const cap = capToForward(message, linked.alert);
  return {
    type: `cap.${alert.msgType.toLowerCase()}`,
    timestamp: new Date(receivedAt).toISOString(),
    data: { id, alert: cap.alert, cap: cap.xml, replaces: ended.map((earlier) => earlier.id) },
    changes: [...linked.changes, ...cap.changes],
  };
}
