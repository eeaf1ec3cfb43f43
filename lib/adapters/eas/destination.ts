import { withoutStation } from '../../channels/eas/header.ts';
import { isMustCarry } from '../../channels/eas/parameters.ts';
import { infoFor, translate, type Station } from '../../channels/eas/translate.ts';
import { isSameGeocode } from '../../cap/named-values.ts';
import { destinationSettings, type Destination, type Message, type Prepared } from '../../gateway/destination.ts';
import { derivingGeocodes, type Reader } from '../derive-geocodes.ts';
import { capToForward, withReferences } from '../forwarding.ts';
import type { ReadSecret } from '../settings.ts';
import { WebhookClient, type WebhookEvent } from '../webhook/client.ts';
import type { Settings } from './settings.ts';

type Payload = WebhookEvent<{ replaces: string[]; header?: string; text?: string; cap?: string; mustCarry?: boolean }>;

const EAS_READER: Reader = { reads: isSameGeocode, firstAreaOnly: true };

export function create(settings: Settings, readSecret: ReadSecret): Destination<Payload> {
  const client = new WebhookClient(settings, readSecret);
  const destination: Destination<Payload> = {
    ...destinationSettings(settings),
    isChannel: true,
    channels: ['EAS'],
    audience: { whom: 'radio and television audiences, through the Emergency Alert System' },
    payloadView: { form: 'EAS', under: 'data' },
    waivedKeys(alert) {
      const info = infoFor(alert, settings.language);
      return info && isMustCarry(info) ? ['events', 'categories', 'minSeverity'] : [];
    },
    prepare: (message) => prepare(message, settings),
    send: (payload, attempt) => client.post(payload, attempt),
    checkSecrets: () => client.credentials(),
    check: (probe) => client.check(probe),
  };
  return settings.deriveGeocodes ? derivingGeocodes(destination, EAS_READER) : destination;
}

function prepare(message: Message, station: Station): Prepared<Payload> {
  const { id, earlier } = message;
  const timestamp = new Date(message.receivedAt).toISOString();
  const replaces = earlier.map((each) => each.id);
  const translation = translate(message.alert, station);

  switch (translation.outcome) {
    case 'ignored':
      return { outcome: 'skipped', reason: `ignored: ${translation.reason}` };
    case 'rejected':
      return { outcome: 'rejected', reason: translation.reason };
    case 'cancel':
      if (replaces.length === 0)
        return { outcome: 'skipped', reason: 'nothing that it cancels has gone to this station' };
      return { outcome: 'ready', payload: { type: 'eas.cancel', timestamp, data: { id, replaces } }, changes: [] };
    case 'activate': {
      const { header, text, mustCarry, expiresAt } = translation;
      const linked =
        earlier.length > 0 ? withReferences(translation.alert, earlier) : { alert: translation.alert, changes: [] };
      const cap = capToForward(message, linked.alert);
      return {
        outcome: 'ready',
        payload: { type: 'eas.activate', timestamp, data: { id, header, text, cap: cap.xml, replaces, mustCarry } },
        changes: [...translation.changes, ...linked.changes, ...cap.changes],
        details: { header, text },
        expiresAt,
        dedupe: { subject: withoutStation(header), content: text },
      };
    }
  }
}
