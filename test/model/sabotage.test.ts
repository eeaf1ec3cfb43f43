// The model can fail: it catches a gateway that lacks any one safeguard, within the seeds that a sound one passes.
import { expect, test } from 'vitest';
import { runs, tallyOf } from './model.ts';
import { withoutLease, withoutOrderCheck, withoutSweeper, withoutWaiting, withSlowClock } from './sabotage.ts';

test.for([
  ['the lease', 'two at once', withoutLease],
  ['the order check', 'out of order', withoutOrderCheck],
  ['the wait for a message in flight', 'out of order', withoutWaiting],
  ['the sweeper', 'lost', withoutSweeper],
  ['the right time', 'sent after expiry', withSlowClock],
] as const)('without %s, a run fails as "%s", and names its seed', { timeout: 900_000 }, async ([, breach, sabotage]) => {
  let failure: string | undefined;
  for await (const run of runs(1, 300, sabotage)) {
    failure = tallyOf(run).failures.find((each) => each.includes(`, ${breach}:`));
    if (failure) break;
  }
  expect(failure).toMatch(/^seed \d+: guarantee \d/);
});
