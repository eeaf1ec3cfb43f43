// What few seeds have, each on seeds that are picked for it.
import { expect, test } from 'vitest';
import { runs, seedsWhere, sum, tallyOf } from './model.ts';
import type { Scenario } from './scenario.ts';

const LEAST_RUNS = 6;
const MOST_RUNS = 200;

/** The Alert and a Cancel that names only the Update are both posted before that Update. */
const linksLate = ({ messages, submissions: [alert, link, cancel] }: Scenario) =>
  messages.map(({ name }) => name).join() === 'A0,U1,C2' &&
  cancel?.message.references.length === 1 &&
  cancel.message === messages[2] &&
  cancel.at < alert.at &&
  alert.at + 500 < link.at;
const followsAtOnce = ({ submissions: [first, second] }: Scenario) =>
  second?.message.references.includes(first.message) && second.at > first.at + 100 && second.at < first.at + 3000;

test.for<[string, (scenario: Scenario) => unknown, string[]]>([
  [
    'a feed',
    ({ listings, rates }) => listings.length > 1 && rates.feed > 0,
    ['polled', 'polled copies replaced', 'fault: feed is down', 'fault: feed is cut short'],
  ],
  ['Acks and Errors', ({ answers, rates }) => answers.length > 0 && rates.destination < 0.5, ['answers']],
  [
    'blobs',
    ({ submissions, rates }) =>
      rates.blob > 0.1 && submissions.some(({ message }) => message.alert.info[0]?.resource[0]),
    ['blobs', 'fault: blob fails before', 'fault: blob fails after'],
  ],
  ['an operator', ({ commands, rates }) => commands.length > 2 && rates.destination > 0.5, ['retry', 'discard']],
  ['a destination that is down', ({ down }) => down, ['probes']],
  ['a link that comes late', linksLate, ['link not yet received']],
  [
    'a send that lands late',
    (each) => each.rates.destination > 0.9 && followsAtOnce(each),
    ['timed out and landed late'],
  ],
])('the guarantees hold with %s', { timeout: 900_000 }, async ([, isWanted, cases]) => {
  // A change to the gateway's requests changes what a seed does, so the runs go on until each case has been met.
  let tally = sum([]);
  const unmet = () => cases.filter((name) => !tally.counts[name]);
  for await (const run of runs(seedsWhere(isWanted, MOST_RUNS))) {
    tally = sum([tally, tallyOf(run)]);
    if (tally.counts.runs >= LEAST_RUNS && unmet().length === 0) break;
  }
  expect({ failures: tally.failures, unmet: unmet() }).toEqual({ failures: [], unmet: [] });
});
