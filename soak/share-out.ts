// Shares the seeds out among processes, a few at a time, so that all finish together.
import { fork } from 'node:child_process';
import { sum, type Tally } from '../test/model/model.ts';

const SEEDS_AT_A_TIME = 100;

export async function runInParallel(firstSeed: number, count: number, jobs: number) {
  const tallies: Tally[] = [];
  const end = firstSeed + count;
  const share = Math.min(SEEDS_AT_A_TIME, Math.ceil(count / jobs));
  let next = firstSeed;

  const work = () =>
    new Promise<void>((resolve, reject) => {
      // A run makes much short-lived garbage, which a larger young generation collects more cheaply.
      const execArgv = [...process.execArgv, '--max-semi-space-size=64'];
      const worker = fork(new URL('worker.ts', import.meta.url), { execArgv });
      worker.on('message', (tally: Tally) => {
        tallies.push(tally);
        const { counts, failures } = sum(tallies);
        if (counts.runs) console.error(`${counts.runs} runs, ${failures.length} breaches`);
        if (next >= end) return worker.disconnect();
        worker.send({ firstSeed: next, count: Math.min(share, end - next) });
        next += share;
      });
      worker.on('exit', (code, signal) =>
        code === 0 ? resolve() : reject(new Error(`a worker ended with ${code ?? signal}`)),
      );
    });
  await Promise.all(Array.from({ length: jobs }, work));
  return sum(tallies);
}
