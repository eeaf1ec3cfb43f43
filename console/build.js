// Builds the console into dist/console: one page, and assets that are named by their content.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const SOURCE = fileURLToPath(new URL('.', import.meta.url));
const OUT = resolve(SOURCE, '../dist/console');

const licenceOf = (name) => `${name}\n${readFileSync(join(SOURCE, '../node_modules', name, 'LICENSE'), 'utf8')}`;
const CREDITS = ['preact', 'topojson-client', 'us-atlas'].map(licenceOf).join('\n');

/** `import url from 'FILE?url'` ships the file as it is, to be fetched when it is needed. */
const fileUrls = {
  name: 'file-urls',
  setup(bundler) {
    bundler.onResolve({ filter: /\?url$/ }, ({ path }) => ({
      path: fileURLToPath(import.meta.resolve(path.replace(/\?url$/, ''))),
      namespace: 'url',
    }));
    bundler.onLoad({ filter: /./, namespace: 'url' }, ({ path }) => ({ contents: readFileSync(path), loader: 'file' }));
  },
};

const { outputFiles } = await build({
  absWorkingDir: SOURCE,
  entryPoints: { console: 'main.tsx', style: 'styles/all.css', icon: 'icon.svg' },
  outdir: join(OUT, 'assets'),
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  plugins: [fileUrls],
  banner: { js: `/*!\n${CREDITS}*/` },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox120', 'safari17.5'],
  write: false,
});

const assetOf = (name) => outputFiles.map(({ path }) => basename(path)).find((file) => file.startsWith(`${name}-`));
const page = readFileSync(join(SOURCE, 'index.html'), 'utf8').replace(
  /\{(\w+)\}/g,
  (_, name) => `assets/${assetOf(name)}`,
);

rmSync(OUT, { recursive: true, force: true });
for (const { path, contents } of [...outputFiles, { path: join(OUT, 'index.html'), contents: page }]) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }));
  // The two highest qualities take seconds over the county shapes, and every first start would wait for that.
  writeFileSync(`${path}.br`, brotliCompressSync(contents, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }));
}
