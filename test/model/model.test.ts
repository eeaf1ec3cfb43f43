// The seven guarantees, under faults. docs/soak.md explains the model, and how to replay a seed that fails.
import { expect, test } from 'vitest';
import { runs, seedsFrom, tallyRuns } from './model.ts';

const RUNS = 300;

test(`the guarantees hold in ${RUNS} seeded runs`, { timeout: 900_000 }, async () => {
  const { counts, failures } = await tallyRuns(1, RUNS);
  expect(failures).toEqual([]);

  // A model that met no trouble would pass too.
  const met = [
    ...['hook', 'radio', 'nws', 'fema', 'repeats', 'timed out and landed late', 'link not yet received'],
    ...['aws fails before', 'aws fails after', 'aws outage', 'aws slow', 'aws lands late', 'aws stale index'],
    ...['crash before a request', 'crash during a request', 'queue loses', 'queue repeats', 'queue holds back'],
    ...['destination hangs', 'destination refuses', 'destination drops its reply', 'destination asks for time'],
  ];
  expect(Object.keys(counts)).toEqual(expect.arrayContaining(met));
});

test('a seed does the same alone as after others', async () => {
  const traces: string[][] = [];
  for await (const { trace } of runs(seedsFrom(1, 6))) traces.push(trace);
  for (const seed of [3, 6]) for await (const { trace } of runs([seed])) expect(trace).toEqual(traces[seed - 1]);
  expect(new Set(traces.map(String)).size).toBe(6);
});
