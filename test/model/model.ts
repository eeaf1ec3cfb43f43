// Plays seeds, checks each, and adds up the figures.
import { messageOf } from '../../lib/gateway/gateway.ts';
import { BREACHES, isBreach, type Breach, type Observation } from './breach.ts';
import { accountIsTrue, answersAgree } from './check-account.ts';
import { nothingIsLost, warningsAreEnded } from './check-arrival.ts';
import { commandsAreObeyed, errorsNeedAPerson } from './check-operator.ts';
import { orderIsKept, supersededStaysIn } from './check-order.ts';
import { blobsAreKept, stampsAreRight } from './check-retention.ts';
import { attemptsAreOrderly, sendsAreAllowed } from './check-sends.ts';
import { expectedOf, isAnswer, isTaken } from './expected.ts';
import type { History } from './history.ts';
import { play } from './play.ts';
import type { Sabotage } from './sabotage.ts';
import { scenarioOf, type Scenario } from './scenario.ts';
import { Storm } from './storm.ts';
import { openWorld } from './world.ts';

const CHECKS = [
  ...[nothingIsLost, warningsAreEnded, orderIsKept, supersededStaysIn],
  ...[sendsAreAllowed, attemptsAreOrderly, answersAgree, accountIsTrue],
  ...[commandsAreObeyed, errorsNeedAPerson, stampsAreRight, blobsAreKept],
];

export interface Run {
  seed: number;
  history: History;
  trace: string[];
  observations: Observation[];
}

export interface Tally {
  /** Of runs, alerts and deliveries, and of each breach, exception and fault, by name. */
  counts: Record<string, number>;
  /** A line for each breach, with its seed. */
  failures: string[];
}

export function check(history: History) {
  const expected = expectedOf(history);
  return CHECKS.flatMap((each) => [...each(history, expected)]);
}

export const seedsFrom = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

/** The first seeds whose scenarios pass a test. */
export function* seedsWhere(isWanted: (scenario: Scenario) => unknown, count: number) {
  for (let seed = 1, found = 0; found < count; seed++) {
    if (!isWanted(scenarioOf(seed))) continue;
    found++;
    yield seed;
  }
}

interface Changes {
  sabotage?: Sabotage;
  /** Replaces these parts of each seed's scenario. */
  scenario?: Partial<Scenario>;
}

export async function* runs(seeds: Iterable<number>, { sabotage, scenario }: Changes = {}): AsyncGenerator<Run> {
  const world = await openWorld();
  try {
    for (const seed of seeds) {
      const storm = new Storm(seed, { ...scenarioOf(seed), ...scenario });
      const observations = await play(world, storm, sabotage).then(
        () => check(storm.history),
        (fault): Observation[] => [{ kind: 'never settled', detail: messageOf(fault) }],
      );
      yield { seed, history: storm.history, trace: storm.timeline.trace, observations };
      await world.wipe();
    }
  } finally {
    await world.close();
  }
}

export function tallyOf({ seed, history, observations }: Run): Tally {
  const { accepted, pairs, wasTaken } = expectedOf(history);
  const deliveries = pairs.filter(({ message, destination }) => wasTaken(message, destination));
  const counts = {
    runs: 1,
    accepted: accepted.length,
    deliveries: deliveries.length,
    repeats: history.sends.filter(isTaken).length - deliveries.length,
    polled: history.scenario.listings.length,
    answers: accepted.filter(isAnswer).length,
    'polled copies replaced': history.items.filter(({ hasPolledCopy }) => hasPolledCopy).length,
    blobs: history.blobs.length,
    ...history.met,
  };
  const names = [
    ...observations.map(({ kind }) => kind),
    ...deliveries.map(({ destination }) => destination),
    ...history.actions.filter(({ status }) => status === 200).map(({ action }) => action),
  ];
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  const failures = observations
    .filter(isBreach)
    .map(({ kind, detail }) => `seed ${seed}: guarantee ${BREACHES[kind as Breach]}, ${kind}: ${detail}`);
  return { counts, failures };
}

export function sum(tallies: Tally[]): Tally {
  const counts = {};
  for (const [name, count] of tallies.flatMap((each) => Object.entries(each.counts)))
    counts[name] = (counts[name] ?? 0) + count;
  return { counts, failures: tallies.flatMap(({ failures }) => failures) };
}

export async function tallyRuns(seeds: Iterable<number>) {
  const tallies: Tally[] = [];
  for await (const run of runs(seeds)) tallies.push(tallyOf(run));
  return sum(tallies);
}
