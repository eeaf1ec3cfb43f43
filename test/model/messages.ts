// The CAP messages of one run: a chain or a burst of alerts, and the stations' answers.
import type { Alert } from '../../lib/cap/model.ts';
import { formatTime, MINUTE, SECOND } from '../../lib/cap/time.ts';
import { alertIdOf } from '../../lib/store/keys.ts';
import { anAlert, anArea, pair, referencing, type AlertOptions } from '../support/alerts.ts';
import type { Random } from './random.ts';
import { START } from './timeline.ts';

/** The one sender that each client but `eoc` may post as. `radio` is the station behind the destination of that name. */
export const SENDERS = {
  neighbour: 'alerts@neighbour.example',
  radio: 'desk@radio.example',
  monitor: 'desk@monitor.example',
};
export const WORDING = 'Leave now';

export interface Message {
  /** Such as `U1`. It is also the CAP identifier. */
  name: string;
  id: string;
  alert: Alert;
  client: 'eoc' | keyof typeof SENDERS;
  references: Message[];
  expiresAt: number;
  event: 'EVI' | 'CEM' | undefined;
  isBlocked: boolean;
}

export interface ChainOptions {
  /** The two messages are unrelated, and have one EAS header. */
  hasTwins: boolean;
  /** The position of a warning that is too large for the table, and so goes to the blob store. */
  large: number | undefined;
  /** The position of a warning that lasts ten days, and so outlives the retention of the others. */
  longLived: number | undefined;
}

const TYPES = { A: 'Alert', U: 'Update', C: 'Cancel' } as const;
const UNUSUAL: AlertOptions[] = [
  { status: 'Test' },
  { status: 'Exercise' },
  { status: 'Draft' },
  { scope: 'Restricted', restriction: 'Responders only' },
];
const ROUTINE = { severity: 'Severe', urgency: 'Expected' } as const;
const MINUTES_IN_A_DAY = 24 * 60;

/** In `shape`, each word is an Alert, Update or Cancel, with the position of the message that it follows. */
export function chainOf(random: Random, shape: string, { hasTwins, large, longLived }: ChainOptions) {
  const sometimes = (probability: number) => !hasTwins && random.chance(probability);
  const ofAll = sometimes(0.06) ? random.pick(UNUSUAL) : {};
  const messages: Message[] = [];
  for (const [index, [letter, position]] of shape.split(' ').entries()) {
    const msgType = TYPES[letter as keyof typeof TYPES];
    const parent = messages[Number(position)];
    const references = !parent ? [] : random.chance(0.5) ? [parent] : [...parent.references, parent];
    const client = parent && sometimes(0.04) ? 'neighbour' : 'eoc';
    const event = msgType === 'Cancel' ? undefined : sometimes(0.15) ? 'CEM' : 'EVI';
    const isBlocked = event !== undefined && sometimes(0.04);

    // Each lasts differently, so that only twins share an EAS header.
    const endsInRun = event !== undefined && sometimes(0.15);
    const usually = index === longLived ? 10 * MINUTES_IN_A_DAY : 120 + (hasTwins ? 0 : 30 * index);
    const lasts = endsInRun ? 15 * (index + 1) : usually;
    const sent = endsInRun ? START - lasts * MINUTE + random.between(-2, 40) * SECOND : START - MINUTE;
    const blocks = isBlocked ? ['EAS', 'NWEM', 'CMAS'].map((channel) => pair('BLOCKCHANNEL', channel)) : [];
    const info = {
      eventCode: [pair('SAME', event ?? '')],
      parameter: [pair('EAS-ORG', 'CIV'), ...blocks],
      area: [anArea('021059')],
      resource: index === large ? [aPicture(random)] : [],
      ...(sometimes(0.5) && ROUTINE),
    };
    const alert = anAlert({
      identifier: `${letter}${index}`,
      sent: formatTime(sent, random.pick([-300, -360])),
      msgType,
      note: WORDING,
      lasts,
      references: parent && referencing(...references.map((each) => each.alert)),
      info: event ? info : [],
      ...(client === 'neighbour' && { sender: SENDERS.neighbour }),
      ...(sometimes(0.05) ? random.pick(UNUSUAL) : ofAll),
    });
    const expiresAt = sent + (event ? lasts : MINUTES_IN_A_DAY) * MINUTE;
    const id = alertIdOf(alert);
    messages.push({ name: alert.identifier, id, alert, client, references, expiresAt, event, isBlocked });
  }
  return messages;
}

/** Noise, so that gzip cannot bring it under the 48 KiB that an item holds. */
function aPicture(random: Random) {
  const noise = Uint32Array.from({ length: 12_500 }, () => random.next() * 2 ** 32);
  return { resourceDesc: 'Map', mimeType: 'image/png', derefUri: Buffer.from(noise.buffer).toString('base64') };
}

/** An Ack or an Error, from the station or from a client that is no destination. */
export function answerTo(random: Random, answered: Message): Message {
  const msgType = random.pick(['Ack', 'Error', 'Error']);
  const client = random.pick(['radio', 'radio', 'monitor']);
  const name = `${msgType}-${answered.name}`;
  const alert = anAlert({
    ...{ identifier: name, sender: SENDERS[client], sent: formatTime(START, -300), msgType, note: WORDING },
    ...{ references: referencing(answered.alert), info: [] },
  });
  const expiresAt = START + MINUTES_IN_A_DAY * MINUTE;
  const id = alertIdOf(alert);
  return { name, id, alert, client, references: [answered], expiresAt, event: undefined, isBlocked: false };
}
