import { readFile } from 'node:fs/promises';
import { build } from 'rolldown';

/** Node parses JSON several times faster than the same data as JavaScript. */
const jsonStaysJson = {
  name: 'json-stays-json',
  load: {
    filter: { id: /(?<!package)\.json$/ },
    async handler(path) {
      const text = JSON.stringify(await readFile(path, 'utf8'));
      return { code: `export default /* @__PURE__ */ JSON.parse(${text});`, moduleType: 'js' };
    },
  },
};

/** Writes `index.mjs` into a folder. What is imported lazily gets files of its own, and costs a cold start nothing. */
export function bundleFunction(entry, folder, external = []) {
  return build({
    input: { index: entry },
    external,
    platform: 'node',
    plugins: [jsonStaysJson],
    // The SDK's ES modules can be shaken down to the commands that are used.
    resolve: { mainFields: ['module', 'main'] },
    // The tests run these bundles on the oldest Node that the package supports.
    transform: { target: 'node20' },
    // The lazy files may import from the entry, which spares a stub in front of it.
    preserveEntrySignatures: 'allow-extension',
    // The group below does this job, and the S3 client has a cycle that would make the optimiser warn.
    experimental: { chunkOptimization: { avoidRedundantChunkLoads: false } },
    output: {
      dir: folder,
      entryFileNames: '[name].mjs',
      chunkFileNames: '[name]-[hash].mjs',
      minify: true,
      charset: 'ascii',
      // All that a start needs goes in one file, since each costs a millisecond to open. esbuild cannot do this.
      codeSplitting: { groups: [{ name: 'start', tags: ['$initial'] }] },
    },
  });
}
