import type { Expected } from './expected.ts';
import type { History } from './history.ts';

/** Each way in which a guarantee can be broken, with that guarantee's number. */
export const BREACHES = {
  lost: 1,
  'never settled': 1,
  'removed too soon': 1,
  'wrong answer': 2,
  'wrong content': 2,
  'needless repeat': 2,
  'sent though superseded': 3,
  'warning left standing': 3,
  'wrong chain': 3,
  'ends what it never had': 3,
  'out of order': 4,
  'sent after expiry': 5,
  'two at once': 5,
  'unstable id': 5,
  'too soon': 5,
  'not meant for it': 6,
  'sent though discarded': 6,
  'wrong account': 7,
  'groundless doubt': 7,
  'error not shown': 7,
} as const;
export type Breach = keyof typeof BREACHES;

/** Counted apart, and no failure. docs/soak.md says when each applies. */
export const EXCEPTIONS = [
  'timed out and landed late',
  'link not yet received',
  'left to a person: link came late',
  'left to a person: another may have gone instead',
  'left to a person: a warning landed late',
  'left to a person: too late for IPAWS',
] as const;
export type Exception = (typeof EXCEPTIONS)[number];

export interface Observation {
  kind: Breach | Exception;
  detail: string;
}

export type Check = (history: History, expected: Expected) => Iterable<Observation>;

export const isBreach = ({ kind }: Observation) => kind in BREACHES;
