// What a seed stands for: the messages, how and when each arrives, the configuration, and how bad the faults are.
import { MINUTE, SECOND } from '../../lib/cap/time.ts';
import { xmlOf } from '../support/alerts.ts';
import { answerTo, chainOf, WORDING, type Message } from './messages.ts';
import { seeded, type Random } from './random.ts';

export const DESTINATIONS = ['hook', 'radio', 'phones', 'nws', 'fema'] as const;
export type DestinationName = (typeof DESTINATIONS)[number];

/** Milliseconds into the run. A message that is not about to expire was sent a minute before the run began. */
export const IPAWS_CLOSES = 4 * MINUTE;

export interface Submission {
  message: Message;
  /** Milliseconds into the run. */
  at: number;
  /** Two submissions of a message conflict if these differ. */
  wording: string;
  xml: string;
}

export interface Command {
  action: 'release' | 'retry' | 'discard';
  message: Message;
  destination: DestinationName;
}

export interface Scenario {
  messages: Message[];
  /** What clients post. */
  submissions: Submission[];
  /** What appears in the feed. A message may be both posted and listed. */
  listings: Submission[];
  /** The feed's messages may supersede a client's. */
  isAuthoritative: boolean;
  /** Acks and Errors. Here `at` counts from when the station takes the message that is answered. */
  answers: Submission[];
  /** The first two messages are unrelated, and have one EAS header. */
  hasTwins: boolean;
  destinations: DestinationName[];
  /** The webhook matches only EVI, so other messages get there only by following one. */
  isFiltered: boolean;
  needsApproval: boolean;
  retentionDays: number | undefined;
  /** What an operator does during the storm, without looking first. */
  commands: (Command & { at: number })[];
  /** Once the run has settled, an operator acts on every delivery that needs a person. */
  isReviewed: boolean;
  /** This destination fails every call until the storm is over. */
  down: DestinationName | undefined;
  /** The most milliseconds by which an invocation's clock is ahead or behind. */
  skew: number;
  /** Faults stop this many milliseconds into the run. */
  stormLasts: number;
  /** The chance of each kind of fault, for each request. */
  rates: Record<'aws' | 'write' | 'blob' | 'crash' | 'queue' | 'destination' | 'feed', number>;
}

const CHAINS = [
  ...['A', 'A A', 'A U0', 'A C0', 'A C0', 'A C0', 'A U0 C1', 'A U0 C1', 'A U0 C1', 'A U0 U1'],
  ...['A U0 C0', 'A C0 U1', 'A C0 C1', 'A U0 U1 C2'],
];
/** Enough deliveries for the gateway to take a failing destination to be down. */
const BURSTS = ['A A A A', 'A A A A C0', 'A A A A U1'];

/** The share of runs that has each feature. The costly ones are kept rare. */
const SHARE = { burst: 0.04, feed: 0.12, answers: 0.1, blob: 0.04, retention: 0.2, operator: 0.15, skew: 0.25 };

export function scenarioOf(seed: number): Scenario {
  const random = seeded(seed, 'scenario');
  const has = (feature: keyof typeof SHARE) => random.chance(SHARE[feature]);
  const isBurst = has('burst');
  const shape = random.pick(isBurst ? BURSTS : CHAINS);
  const hasTwins = shape === 'A A';
  const spread = random.pick([50, 400, 3 * SECOND, 30 * SECOND]);
  const stormLasts = spread + (!isBurst && random.chance(0.03) ? 400 : random.pick([5, 20, 45])) * SECOND;

  const third = isBurst ? undefined : thirdDestination(random.next());
  const destinations: DestinationName[] = third ? ['hook', 'radio', third] : ['hook', 'radio'];
  // IPAWS and HazCollect have limits of their own on an alert's size and life.
  const takesAnything = !hasTwins && third !== 'nws' && third !== 'fema';
  const hasBlob = takesAnything && has('blob');
  const retentionDays = has('retention') || (hasBlob && random.chance(0.5)) ? random.pick([1, 1, 30]) : undefined;
  const messages = chainOf(random, shape, {
    hasTwins,
    large: hasBlob ? random.between(0, 1) : undefined,
    longLived: takesAnything && retentionDays ? random.between(0, 2) : undefined,
  });

  const times = messages.map(() => random.between(0, spread));
  if (random.chance(0.5)) times.sort((a, b) => a - b);
  const hasFeed = !hasTwins && has('feed');
  const arrivals = messages.map((message, index) =>
    index < messages.length - 1 && !hasTwins && random.chance(0.04)
      ? { submissions: [], listings: [] }
      : arrivalsOf(random, message, times[index], spread, hasFeed),
  );
  const answered = has('answers') ? messages.filter((_, index) => index === 0 || random.chance(0.3)) : [];
  const answers = answered.map((each) =>
    submissionOf(answerTo(random, each), random.between(1, random.pick([50, 5 * SECOND])), WORDING),
  );

  const needsApproval = !hasTwins && random.chance(0.1);
  const hasOperator = has('operator');
  const commands = messages.flatMap((message, index) => {
    const command = (action: Command['action'], destination: DestinationName, within: number) => [
      { action, message, destination, at: times[index] + random.between(50, within) },
    ];
    const atRandom = (action: Command['action'], destination: DestinationName) =>
      hasOperator && random.chance(0.5) ? command(action, destination, random.pick([300, 5 * SECOND])) : [];
    const isReleased = needsApproval && message.alert.msgType !== 'Cancel' && random.chance(0.8);
    const destination = random.pick(destinations);
    return [
      ...(isReleased ? command('release', 'radio', 2 * SECOND) : []),
      ...atRandom('retry', destination),
      ...atRandom('discard', destination),
    ];
  });

  return {
    messages: [...messages, ...answers.map(({ message }) => message)],
    submissions: arrivals.flatMap(({ submissions }) => submissions),
    listings: arrivals.flatMap(({ listings }) => listings),
    isAuthoritative: random.chance(0.3),
    ...{ answers, hasTwins, destinations, needsApproval, retentionDays, commands, stormLasts },
    isFiltered: !isBurst && random.chance(0.3),
    isReviewed: hasOperator || (answers.length > 0 && random.chance(0.5)),
    down: isBurst ? random.pick(destinations) : undefined,
    skew: has('skew') ? random.pick([100, SECOND]) : 0,
    rates: {
      aws: random.pick([0, 0.02, 0.06, 0.15]),
      write: random.pick([0, 0, 0.1, 0.3]),
      blob: random.pick([0, 0.1, 0.3]),
      crash: random.pick([0, 0.01, 0.04]),
      queue: random.pick([0, 0.2, 0.5]),
      destination: random.pick([0, 0.3, 0.6, 0.95]),
      feed: random.pick([0, 0.3]),
    },
  };
}

/** A run with a SOAP service takes several times as long. */
const thirdDestination = (draw: number) =>
  draw < 0.1 ? 'nws' : draw < 0.2 ? 'fema' : draw < 0.3 ? 'phones' : undefined;

/** One message's posts, with perhaps a repeat and a conflict, and its place in the feed. */
function arrivalsOf(random: Random, message: Message, at: number, spread: number, hasFeed: boolean) {
  const first = submissionOf(message, at, WORDING);
  const again = at + random.pick([0, random.between(0, spread)]);
  const way = hasFeed && message.client === 'eoc' ? random.pick(['post', 'feed', 'both', 'both']) : 'post';
  if (way === 'feed') return { submissions: [], listings: [first] };
  if (way === 'both') {
    const copy = submissionOf(message, at, random.pick([WORDING, 'Leave now, as relayed']));
    return {
      submissions: [submissionOf(message, again + random.pick([0, 300, 2 * SECOND]), WORDING)],
      listings: [copy],
    };
  }
  const repeats = random.chance(0.15) ? [submissionOf(message, again, WORDING, '\r\n ')] : [];
  const conflicts = random.chance(0.1) ? [submissionOf(message, again, 'Stay indoors instead')] : [];
  return { submissions: [first, ...repeats, ...conflicts], listings: [] };
}

function submissionOf(message: Message, at: number, wording: string, newline = '\n'): Submission {
  let xml: string | undefined;
  return {
    message,
    at,
    wording,
    // Written on demand, since tests look through many scenarios that they never play.
    get xml() {
      return (xml ??= xmlOf({ ...message.alert, note: wording }).replaceAll('\n', newline));
    },
  };
}
