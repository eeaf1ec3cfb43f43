// What a seed stands for: the messages, who posts them when, the configuration, and how bad the faults are.
import type { Alert } from '../../lib/cap/model.ts';
import { formatTime, MINUTE, SECOND } from '../../lib/cap/time.ts';
import { alertIdOf } from '../../lib/store/keys.ts';
import { anAlert, anArea, pair, referencing, xmlOf, type AlertOptions } from '../support/alerts.ts';
import { seeded, type Random } from './random.ts';
import { START } from './timeline.ts';

export type DestinationName = 'hook' | 'radio' | 'nws' | 'fema';
export const NEIGHBOUR = 'alerts@neighbour.example';

/** Milliseconds into the run. A message that is not about to expire was sent a minute before the run began. */
export const IPAWS_CLOSES = 4 * MINUTE;

export interface Message {
  /** Such as `U1`. It is also the CAP identifier. */
  name: string;
  id: string;
  alert: Alert;
  /** `neighbour` may post only as its own sender. */
  client: 'eoc' | 'neighbour';
  references: Message[];
  expiresAt: number;
  event: 'EVI' | 'CEM' | undefined;
  isBlocked: boolean;
}

export interface Submission {
  message: Message;
  /** Milliseconds into the run. */
  at: number;
  /** Two submissions of a message conflict if these differ. */
  wording: string;
  xml: string;
}

export interface Scenario {
  messages: Message[];
  submissions: Submission[];
  /** The first two messages are unrelated, and have one EAS header. */
  hasTwins: boolean;
  destinations: DestinationName[];
  /** The webhook matches only EVI, so other messages get there only by following one. */
  isFiltered: boolean;
  needsApproval: boolean;
  releases: { message: Message; at: number }[];
  /** Faults stop this many milliseconds into the run. */
  stormLasts: number;
  /** The chance of each kind of fault, for each request. */
  rates: Record<'aws' | 'crash' | 'queue' | 'destination', number>;
}

/** Alert, Update or Cancel, each with the position of the message that it follows. */
const SHAPES = [
  ...['A', 'A A', 'A U0', 'A C0', 'A C0', 'A C0', 'A U0 C1', 'A U0 C1', 'A U0 C1', 'A U0 U1'],
  ...['A U0 C0', 'A C0 U1', 'A C0 C1', 'A U0 U1 C2'],
];
const TYPES = { A: 'Alert', U: 'Update', C: 'Cancel' } as const;
const OTHER_WORDING = 'Stay indoors instead';

export function scenarioOf(seed: number): Scenario {
  const random = seeded(seed, 'scenario');
  const shape = random.pick(SHAPES);
  const hasTwins = shape === 'A A';
  const spread = random.pick([50, 400, 3 * SECOND, 30 * SECOND]);
  const stormLasts = spread + (random.chance(0.03) ? 400 : random.pick([5, 20, 45])) * SECOND;
  const messages = chainOf(random, shape, hasTwins);

  const isInOrder = random.chance(0.5);
  const times = messages.map(() => random.between(0, spread));
  if (isInOrder) times.sort((a, b) => a - b);
  const submissions = messages.flatMap((message, index) => {
    if (index < messages.length - 1 && !hasTwins && random.chance(0.04)) return [];
    const first = submissionOf(message, times[index], message.alert.note!);
    const again = times[index] + random.pick([0, random.between(0, spread)]);
    const repeat = { ...first, at: again, xml: first.xml.replaceAll('\n', '\r\n ') };
    const conflict = submissionOf(message, again, OTHER_WORDING);
    return [first, ...(random.chance(0.15) ? [repeat] : []), ...(random.chance(0.1) ? [conflict] : [])];
  });

  const needsApproval = !hasTwins && random.chance(0.1);
  const toRelease = messages.filter(({ alert }) => needsApproval && alert.msgType !== 'Cancel' && random.chance(0.8));
  return {
    messages,
    submissions,
    hasTwins,
    destinations: ['hook', 'radio', ...slowToPlay(random.next())],
    isFiltered: random.chance(0.3),
    needsApproval,
    releases: toRelease.map((message) => ({
      message,
      at: times[messages.indexOf(message)] + random.between(50, 2000),
    })),
    stormLasts,
    rates: {
      aws: random.pick([0, 0.02, 0.06, 0.15]),
      crash: random.pick([0, 0.01, 0.04]),
      queue: random.pick([0, 0.2, 0.5]),
      destination: random.pick([0, 0.3, 0.6, 0.95]),
    },
  };
}

/** A run with a SOAP service takes several times as long. */
const slowToPlay = (draw: number): DestinationName[] => (draw < 0.1 ? ['nws'] : draw < 0.2 ? ['fema'] : []);

function chainOf(random: Random, shape: string, hasTwins: boolean) {
  const unusual: AlertOptions[] = [
    { status: 'Test' },
    { status: 'Exercise' },
    { status: 'Draft' },
    { scope: 'Restricted', restriction: 'Responders only' },
  ];
  const ofAll = !hasTwins && random.chance(0.06) ? random.pick(unusual) : {};
  const messages: Message[] = [];
  for (const [index, [letter, position]] of shape.split(' ').entries()) {
    const sometimes = (probability: number) => !hasTwins && random.chance(probability);
    const msgType = TYPES[letter as keyof typeof TYPES];
    const parent = messages[Number(position)];
    const references = !parent ? [] : random.chance(0.5) ? [parent] : [...parent.references, parent];
    const client = parent && sometimes(0.04) ? 'neighbour' : 'eoc';
    const event = msgType === 'Cancel' ? undefined : sometimes(0.15) ? 'CEM' : 'EVI';
    const isBlocked = event !== undefined && sometimes(0.04);

    // Each lasts differently, so that only twins share an EAS header.
    const endsInRun = event !== undefined && sometimes(0.15);
    const lasts = endsInRun ? 15 * (index + 1) : 120 + (hasTwins ? 0 : 30 * index);
    const sent = endsInRun ? START - lasts * MINUTE + random.between(-2, 40) * SECOND : START - MINUTE;
    const blocks = isBlocked ? [pair('BLOCKCHANNEL', 'EAS'), pair('BLOCKCHANNEL', 'NWEM')] : [];
    const parameter = [pair('EAS-ORG', 'CIV'), ...blocks];
    const alert = anAlert({
      identifier: `${letter}${index}`,
      sent: formatTime(sent, random.pick([-300, -360])),
      msgType,
      note: 'Leave now',
      lasts,
      references: parent && referencing(...references.map((each) => each.alert)),
      info: event ? { eventCode: [pair('SAME', event)], parameter, area: [anArea('021059')] } : [],
      ...(client === 'neighbour' && { sender: NEIGHBOUR }),
      ...(sometimes(0.05) ? random.pick(unusual) : ofAll),
    });
    const expiresAt = sent + (event ? lasts : 24 * 60) * MINUTE;
    messages.push({
      name: alert.identifier,
      id: alertIdOf(alert),
      alert,
      client,
      references,
      expiresAt,
      event,
      isBlocked,
    });
  }
  return messages;
}

function submissionOf(message: Message, at: number, wording: string): Submission {
  return { message, at, wording, xml: xmlOf({ ...message.alert, note: wording }) };
}
