// The model can fail: it catches a gateway that lacks any one safeguard.
import { expect, test } from 'vitest';
import { runs, seedsFrom, tallyOf } from './model.ts';
import { withoutLease, withoutOrderCheck, withoutSweeper, withoutWaiting, withSlowClock } from './sabotage.ts';
import { scenarioOf, type Scenario } from './scenario.ts';
import { START } from './timeline.ts';

// Only the runs in which a safeguard has work to do are played, to save time.
const repeatsWakeUps = ({ rates }: Scenario) => rates.queue > 0;
const crowdsAChain = ({ submissions, hasTwins, rates }: Scenario) =>
  !hasTwins &&
  rates.destination > 0 &&
  submissions.some(({ at }) => at > submissions[0].at + 100 && at < submissions[0].at + 3000);
const outlastsAWarning = ({ messages, stormLasts }: Scenario) =>
  messages.some(({ expiresAt }) => expiresAt < START + stormLasts);

test.for([
  ['the lease', 'two at once', withoutLease, repeatsWakeUps],
  ['the order check', 'out of order', withoutOrderCheck, crowdsAChain],
  ['the wait for a message in flight', 'out of order', withoutWaiting, crowdsAChain],
  ['the sweeper', 'lost', withoutSweeper, repeatsWakeUps],
  ['the right time', 'sent after expiry', withSlowClock, outlastsAWarning],
] as const)(
  'without %s, a run fails as "%s", and names its seed',
  { timeout: 900_000 },
  async ([, breach, sabotage, isTelling]) => {
    const seeds = seedsFrom(1, 1000).filter((seed) => isTelling(scenarioOf(seed)));
    let failure: string | undefined;
    for await (const run of runs(seeds, sabotage)) {
      failure = tallyOf(run).failures.find((each) => each.includes(`, ${breach}:`));
      if (failure) break;
    }
    expect(failure).toMatch(/^seed \d+: guarantee \d/);
  },
);
