// Kills the built `capgw serve` while clients post to it, again and again, on one data folder.
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../lib/cap/time.ts';
import { aSite, PARTNER_AND_RADIO, type Site } from '../test/cli/site.ts';
import { seeded } from '../test/model/random.ts';
import { cleanUp } from '../test/support/process.ts';
import { checkKills, figuresOfKills } from './kill-check.ts';
import { Load } from './load.ts';
import { withServer } from './serving.ts';

/** Longer than a lease, and the sweep that follows it. */
const LONGEST_SILENCE = 45 * SECOND;
const QUIET_AT_THE_END = 3 * SECOND;

export async function killRounds(firstSeed: number, rounds: number) {
  const site = await aSite(PARTNER_AND_RADIO);
  const load = new Load(seeded(firstSeed, 'load'));
  try {
    for (let round = 0; round < rounds; round++) {
      const random = seeded(firstSeed + round, 'kill');
      // By count and not by time, so that a slow machine is loaded as well as a fast one.
      await withServer(site, (url, kill) =>
        load.post(url, random.between(10, 80), () => sleep(random.between(0, 50)).then(kill)),
      );
      console.error(`${round + 1} rounds`);
    }
    await withServer(site, async (url) => {
      await load.finish(url);
      await settle(site, () => checkKills(load.chains, site.received).lost.length === 0);
    });
    return figuresOfKills(rounds, checkKills(load.chains, site.received));
  } finally {
    await cleanUp();
    await site.close();
  }
}

/** Waits until all has come and no more is coming, or until nothing has come for too long. */
async function settle({ received }: Site, hasAllCome: () => boolean) {
  const began = Date.now();
  const silence = () => Date.now() - Math.max(began, received.at(-1)?.at ?? 0);
  while (silence() < (hasAllCome() ? QUIET_AT_THE_END : LONGEST_SILENCE)) {
    if (Date.now() - began > 10 * LONGEST_SILENCE) throw new Error('the gateway does not stop sending');
    await sleep(250);
  }
}
