// The seven guarantees, under faults. docs/soak.md explains the model, and how to replay a seed that fails.
import { expect, test } from 'vitest';
import { runs, seedsFrom, tallyRuns } from './model.ts';

const RUNS = 300;

test(`the guarantees hold in ${RUNS} seeded runs`, { timeout: 900_000 }, async () => {
  const { counts, failures } = await tallyRuns(seedsFrom(1, RUNS));
  expect(failures).toEqual([]);

  // A model that met no trouble would pass too.
  const faults = [
    ...['aws fails before', 'aws fails after', 'aws outage', 'aws slow', 'aws lands late', 'aws stale index'],
    ...['write is repeated at once', 'write is repeated at the time limit', 'write is repeated, and lands late'],
    ...['crash before a request', 'crash during a request', 'queue loses', 'queue repeats', 'queue holds back'],
    ...['destination hangs', 'destination refuses', 'destination drops its reply', 'destination asks for time'],
  ];
  const met = ['hook', 'radio', 'phones', 'nws', 'fema', 'repeats'];
  expect([...met, ...faults.map((fault) => `fault: ${fault}`)].filter((name) => !counts[name])).toEqual([]);
});

test('a seed does the same alone as after others', async () => {
  const traces: string[][] = [];
  for await (const { trace } of runs(seedsFrom(1, 6))) traces.push(trace);
  for (const seed of [3, 6]) for await (const { trace } of runs([seed])) expect(trace).toEqual(traces[seed - 1]);
  expect(new Set(traces.map(String)).size).toBe(6);
});
