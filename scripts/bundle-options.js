/** For esbuild. The benchmark builds its bare bundle with the same. */
export const BUNDLE_OPTIONS = {
  bundle: true,
  // What is imported lazily gets a file of its own, and costs a cold start nothing.
  splitting: true,
  format: 'esm',
  platform: 'node',
  // The tests run these bundles on the oldest Node that the package supports.
  target: 'node20',
  // The SDK's ES modules can be shaken down to the commands that are used.
  mainFields: ['module', 'main'],
  minify: true,
  outExtension: { '.js': '.mjs' },
  banner: { js: "import{createRequire as requireFrom}from'node:module';const require=requireFrom(import.meta.url);" },
  logLevel: 'warning',
};
