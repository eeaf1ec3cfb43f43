import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const built = (path: string) => readFileSync(new URL(`../dist/lambda/${path}`, import.meta.url), 'utf8');

test.each(['api', 'deliver', 'events', 'poll', 'sweep'])('%s starts from one file, with no schema in it', (name) => {
  const code = built(`${name}/index.mjs`);
  expect(code.includes('ConditionalCheckFailedException')).toBe(true);
  expect(code.length).toBeLessThan(600_000);
  expect(code.match(/from"\.\/(?!rolldown-runtime)[^"]*/g)).toBeNull();
  expect(code.includes('$ZodType')).toBe(false);
  expect(code.match(/(from|import\(?)["`]node:http["`]/g)).toBeNull();
});
