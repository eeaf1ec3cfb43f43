import type { Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { isBlocked } from '../../channels/blocking.ts';
import type { Refusal } from '../../channels/outcome.ts';
import type { Handling } from '../../channels/wea/handling.ts';
import { notForPhones } from '../../channels/wea/profile.ts';
import { translateToWea, type WeaOptions } from '../../channels/wea/render.ts';
import type { WeaText } from '../../channels/wea/texts.ts';
import { destinationSettings, type Destination, type Message, type Prepared } from '../../gateway/destination.ts';
import { capToForward, uncancelled, withReferences } from '../forwarding.ts';
import type { ReadSecret } from '../settings.ts';
import { WebhookClient, type WebhookEvent } from '../webhook/client.ts';
import type { Settings } from './settings.ts';

type Payload = WebhookEvent<{ replaces: string[]; handling?: Handling; texts?: WeaText[]; cap?: string }>;

export function create(settings: Settings, readSecret: ReadSecret): Destination<Payload> {
  const client = new WebhookClient(settings, readSecret);
  return {
    ...destinationSettings(settings),
    isChannel: true,
    channels: ['WEA'],
    audience: { whom: 'mobile phones in the area, as a Wireless Emergency Alert' },
    payloadView: { form: 'WEA', under: 'data' },
    prepare: (message) => prepare(message, settings),
    send: (payload, attempt) => client.post(payload, attempt),
    checkSecrets: () => client.credentials(),
    check: (probe) => client.check(probe),
  };
}

function prepare(message: Message, options: WeaOptions): Prepared<Payload> {
  const translation = translateToWea(message.alert, options);
  if (translation.outcome === 'cancel') {
    if (message.earlier.length > 0) return cancel(message, []);
    return { outcome: 'skipped', reason: 'nothing that it cancels has been broadcast here' };
  }
  if (translation.outcome !== 'ready') return refuse(message, translation);

  const { handling, texts, alert, expiresAt } = translation;
  const linked = message.earlier.length > 0 ? withReferences(alert, message.earlier) : { alert, changes: [] };
  const cap = capToForward(message, linked.alert);
  return {
    outcome: 'ready',
    payload: eventFor(message, 'wea.broadcast', { handling, texts, cap: cap.xml }),
    changes: [translation, linked, cap].flatMap(({ changes }) => changes),
    details: { handling, ...Object.fromEntries(texts.map(({ language, long }) => [language, long])) },
    expiresAt,
  };
}

function eventFor({ id, receivedAt, earlier }: Message, type: string, data: Partial<Payload['data']>): Payload {
  const replaces = earlier.map((each) => each.id);
  return { type, timestamp: new Date(receivedAt).toISOString(), data: { id, ...data, replaces } };
}

function cancel(message: Message, changes: Change[]): Prepared<Payload> {
  return { outcome: 'ready', payload: eventFor(message, 'wea.cancel', {}), changes };
}

/** A broadcast repeats until it is ended, so an Update that cannot replace it leaves the old words going out. */
function refuse(message: Message, { outcome, reason }: Refusal): Prepared<Payload> {
  const { alert, now } = message;
  const running = uncancelled(message).filter(({ replaced, expiresAt }) => !replaced && expiresAt > now);
  if (alert.msgType !== 'Update' || running.length === 0 || notForPhones(alert).length > 0) return { outcome, reason };
  if (saysItIsOver(alert)) {
    const why = `the Update says that the danger is over, so it ends the broadcast. It is not itself carried: ${reason}`;
    return cancel(message, [{ code: 'wea.update-as-cancel', message: why }]);
  }
  // Senders block a routine Update so that phones do not sound again, and mean the first broadcast to go on.
  return {
    outcome: isBlocked(alert.info, 'CMAS') ? 'skipped' : 'rejected',
    reason: `${reason}. What went out as ${running.map(({ id }) => id).join(', ')} stands until it expires or is cancelled`,
  };
}

function saysItIsOver({ info }: Alert): boolean {
  return info.length > 0 && info.every((each) => each.responseType.includes('AllClear') || each.urgency === 'Past');
}
