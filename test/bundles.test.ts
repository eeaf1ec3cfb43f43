import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const inBuild = (path: string) => new URL(`../dist/lambda/${path}`, import.meta.url);
const built = (path: string) => readFileSync(inBuild(path), 'utf8');
const captured = (code: string, pattern: RegExp) => Array.from(code.matchAll(pattern), ([, name]) => name);

const STATIC_IMPORT = /\b(?:from|import)\s*["'`](\.\/[^"'`]*)/g;
/** Captures the word before the module's name, which says how it is loaded. */
const LOADS_HTTP = /(\w+)[\s(]*["'`]node:http["'`]/g;
const ZOD = '$ZodType';

test.each(['api', 'deliver', 'events', 'poll', 'sweep'])('%s starts from one file, with no schema in it', (name) => {
  const code = built(`${name}/index.mjs`);
  const files = readdirSync(inBuild(name)).filter((file) => file.endsWith('.mjs'));
  expect(code.includes('ConditionalCheckFailedException')).toBe(true);
  expect(code.length).toBeLessThan(600_000);
  expect(captured(code, STATIC_IMPORT)).toEqual([expect.stringMatching(/^\.\/rolldown-runtime/)]);

  // Each sign must be found somewhere in the bundle, or its absence from the first file would prove nothing.
  const withZod = files.filter((file) => built(`${name}/${file}`).includes(ZOD));
  expect(withZod).not.toEqual([]);
  expect(withZod).not.toContain('index.mjs');
  expect(files.flatMap((file) => captured(built(`${name}/${file}`), LOADS_HTTP))).toContain('getBuiltinModule');
  expect(captured(code, LOADS_HTTP).filter((how) => how === 'from' || how === 'import')).toEqual([]);
});
