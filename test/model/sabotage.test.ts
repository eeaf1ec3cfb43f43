// The model can fail: it catches a gateway that lacks any one safeguard.
import { expect, test } from 'vitest';
import { DAY } from '../../lib/cap/time.ts';
import type { Breach } from './breach.ts';
import { runs, seedsWhere, tallyOf } from './model.ts';
import * as sabotages from './sabotage.ts';
import type { Scenario } from './scenario.ts';
import { START } from './timeline.ts';

// Only the runs in which a safeguard has work to do are played, to save time.
const repeatsWakeUps = ({ rates }: Scenario) => rates.queue > 0;
const crowdsAChain = ({ submissions, hasTwins, rates }: Scenario) =>
  !hasTwins &&
  rates.destination > 0 &&
  submissions.some(({ at }) => at > submissions[0].at + 100 && at < submissions[0].at + 3000);
/** A warning and then, while a slow send of it would still be under way, its successor. */
const followsClosely = ({ submissions: [first, second] }: Scenario) =>
  second?.message.references.includes(first.message) && second.at > first.at + 200 && second.at < first.at + 3000;
const outlastsAWarning = ({ messages, stormLasts }: Scenario) =>
  messages.some(({ expiresAt }) => expiresAt < START + stormLasts);
const failsWrites = (scenario: Scenario) => scenario.rates.aws > 0.1 && crowdsAChain(scenario);
const repeatsWrites = (scenario: Scenario) => scenario.rates.write > 0.1 && crowdsAChain(scenario);
const extendsAChain = (scenario: Scenario) =>
  scenario.retentionDays === 1 &&
  scenario.messages.slice(1).some(({ expiresAt }) => expiresAt > START + DAY / 2) &&
  crowdsAChain(scenario);

/** Only the queues and the destinations misbehave, which makes a run both short and telling. */
const SLOW_SENDS: Partial<Scenario> = {
  destinations: ['hook', 'radio', 'phones'],
  ...{ isFiltered: false, needsApproval: false, retentionDays: undefined, commands: [], down: undefined },
  rates: { aws: 0, write: 0, blob: 0, crash: 0, queue: 0.5, destination: 0.6, feed: 0 },
};

test.for<[keyof typeof sabotages, Breach, (scenario: Scenario) => unknown, Partial<Scenario>?]>([
  ['withoutLease', 'two at once', repeatsWakeUps],
  ['withoutOrderCheck', 'out of order', crowdsAChain],
  ['withoutWaiting', 'out of order', followsClosely, SLOW_SENDS],
  ['withoutSweeper', 'lost', repeatsWakeUps],
  ['withSlowClock', 'sent after expiry', outlastsAWarning],
  ['withWildClocks', 'two at once', followsClosely, { ...SLOW_SENDS, skew: 1000 }],
  ['withoutLinkingFirst', 'sent though superseded', failsWrites],
  ['withRepeatableLease', 'ends what it never had', repeatsWrites],
  ['withUnguardedStamps', 'removed too soon', extendsAChain],
])('%s, a run fails as "%s", and names its seed', { timeout: 900_000 }, async ([name, breach, isTelling, scenario]) => {
  let found: { seed: number; failure: string } | undefined;
  for await (const run of runs(seedsWhere(isTelling, 300), { sabotage: sabotages[name], scenario })) {
    const failure = tallyOf(run).failures.find((each) => each.includes(`, ${breach}:`));
    found = failure ? { seed: run.seed, failure } : undefined;
    if (found) break;
  }
  expect(found?.failure).toMatch(/^seed \d+: guarantee \d/);
  for await (const run of runs([found!.seed], { scenario }))
    expect(tallyOf(run).failures, 'with no sabotage').toEqual([]);
});
