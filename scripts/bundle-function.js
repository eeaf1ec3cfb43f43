import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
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

const BUILTIN = '\0builtin:';

/** An `import` of one of Node's modules loads all that it offers. From Node 22, `node:http` offers a WebSocket client. */
const builtinsStayLazy = {
  name: 'builtins-stay-lazy',
  resolveId(id, _importer, { kind }) {
    // The bundler's own helpers import node:module, before any of our code has run.
    if (!isBuiltin(id) || id === 'node:module' || kind === 'require-call') return null;
    return BUILTIN + id.replace(/^(node:)?/, 'node:');
  },
  load: {
    filter: { id: /builtin:node:/ },
    handler: (id) => ({
      code: `module.exports = process.getBuiltinModule('${id.slice(BUILTIN.length)}');`,
      moduleType: 'js',
      moduleSideEffects: false,
    }),
  },
};

const NO_SETTINGS = '\0no-settings';

/** A function's configuration is checked before it is deployed, so it needs no destination's schema, and no zod. */
const kindsWithoutSettings = {
  name: 'kinds-without-settings',
  resolveId: {
    filter: { id: /^\.\/settings\.ts$/ },
    handler: (_id, importer) => (/[\\/]adapters[\\/][^\\/]+[\\/]kind\.ts$/.test(importer) ? NO_SETTINGS : null),
  },
  load: { filter: { id: /no-settings$/ }, handler: () => ({ code: 'export {};', moduleType: 'js' }) },
};

/** Writes `index.mjs` into a folder. What is imported lazily gets files of its own, and costs a cold start nothing. */
export function bundleFunction(entry, folder, external = []) {
  return build({
    input: { index: entry },
    external,
    platform: 'node',
    plugins: [jsonStaysJson, builtinsStayLazy, kindsWithoutSettings],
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
