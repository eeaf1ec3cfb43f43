import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleFunction } from '../scripts/bundle-function.js';
import type { Account } from '../test/infra/account.ts';
import { startInstance } from '../test/infra/instance.ts';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { newPost, withDeployment } from './deployment.ts';

const ROUNDS = 21;

type Side = 'ours' | 'bare' | 'requests';

interface Start {
  milliseconds: number;
  cpuMilliseconds: number;
  files: string[];
}

/** In a new process, from before the import until the first reply. */
async function coldStart(lambda: object, account: Account): Promise<Start> {
  const instance = startInstance(lambda, account);
  const { result, ...start } = await instance.measure(newPost(), true).finally(instance.stop);
  if (result.statusCode !== 202) throw new Error(`the first request got ${result.statusCode}`);
  return start;
}

const megabytes = (paths: (string | URL)[]): string =>
  `${(paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6).toFixed(2)} MB`;

export const benchmark: Benchmark = {
  title: "the API function's size, and its import and first request",
  run: () =>
    withDeployment(1, async ({ template, account, folder }) => {
      const api = template.lambda('api');
      const inItsPlace = async (name: string): Promise<object> => {
        await bundleFunction(fileURLToPath(new URL(`${name}-function.js`, import.meta.url)), join(folder, name));
        return { ...api, folder: join(folder, name) };
      };
      const [bare, requests] = [await inItsPlace('bare'), await inItsPlace('requests')];

      const rounds: Record<Side, Start>[] = [];
      // One more than are counted, to warm the local services.
      while (rounds.length <= ROUNDS)
        rounds.push({
          ours: await coldStart(api, account),
          bare: await coldStart(bare, account),
          requests: await coldStart(requests, account),
        });
      const [first, ...counted] = rounds;

      const compared = (which: Side, by: 'milliseconds' | 'cpuMilliseconds'): string => {
        const median = (side: Side): string =>
          quantile(
            counted.map((round) => round[side][by]),
            0.5,
          ).toFixed(0);
        const ratios = counted.map((round) => round[which][by] / round.bare[by]);
        const [lower, middle, upper] = [0.25, 0.5, 0.75].map((fraction) => quantile(ratios, fraction).toFixed(2));
        return `${median(which)} ms against ${median('bare')} ms: ${middle} (quartiles ${lower} and ${upper})`;
      };
      const loaded = ({ files }: Start): string => megabytes(files.map((url) => new URL(url)));
      const all = readdirSync(api.folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name));
      return [
        `loaded by a first plain POST  ${loaded(first.ours)} (the target is 1.2 MB or less; the bare bundle loads ${loaded(first.bare)})`,
        `with all that loads later     ${megabytes(all)}`,
        `medians of ${ROUNDS} rounds, against a bare bundle with one PutItem and one SendMessage; the target is 1.70 or less`,
        `by the clock  ${compared('ours', 'milliseconds')}`,
        `in CPU time   ${compared('ours', 'cpuMilliseconds')}`,
        `its four requests with none of its code, by the clock  ${compared('requests', 'milliseconds')}`,
      ];
    }),
};
