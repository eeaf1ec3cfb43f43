// The soak: many runs of the fault model, then rounds of kill -9. docs/soak.md explains both.
import { randomInt } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { figuresOf } from '../test/model/figures.ts';
import { killRounds } from './kills.ts';
import { replay } from './replay.ts';
import { runInParallel } from './share-out.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

function wholeNumber(text: string) {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

const options = new Command('soak')
  .option('--runs <count>', 'runs of the model', wholeNumber, 10_000)
  .option('--rounds <count>', 'rounds of kill -9', wholeNumber, 50)
  .option('--seed <first>', 'the first seed (default: a fresh one)', wholeNumber)
  .option('--jobs <count>', 'processes that share the runs', wholeNumber, availableParallelism())
  .option('--replay <seed>', 'only print all that happens in one run', wholeNumber)
  .parse()
  .opts();

async function report(title: string, work: () => Promise<{ lines: string[]; failures: string[] }>) {
  console.log(title);
  const began = Date.now();
  const { lines, failures } = await work();
  console.log([...lines, ...failures, `in ${Math.round((Date.now() - began) / 1000)} s\n`].join('\n'));
  if (failures.length > 0) process.exitCode = 1;
}

const { runs, rounds, jobs, seed = randomInt(1_000_000, 900_000_000) } = options;
if (options.replay !== undefined) {
  await report(`Seed ${options.replay}`, () => replay(options.replay));
} else {
  if (runs > 0) {
    await report(`The model, seeds ${seed} to ${seed + runs - 1}`, async () => {
      const tally = await runInParallel(seed, runs, Math.max(jobs, 1));
      return { lines: figuresOf(tally), failures: tally.failures };
    });
  }
  if (rounds > 0)
    await report(`kill -9 on a loaded capgw serve, seeds ${seed} to ${seed + rounds - 1}`, () =>
      killRounds(seed, rounds),
    );
}
