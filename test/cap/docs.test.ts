// Keeps the manual's tables, the codes in the source and the tested cases in step.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CASES } from './cases.ts';

const inProject = (path: string) => new URL(`../../${path}`, import.meta.url);
const MANUAL = readFileSync(inProject('docs/cap.md'), 'utf8');

const distinct = (codes: string[]) => [...new Set(codes)].sort();
const captured = (text: string, pattern: RegExp) => distinct(Array.from(text.matchAll(pattern), ([, code]) => code));

function codesUnder(heading: string) {
  const section = MANUAL.split(/^#+ /m).find((each) => each.startsWith(`${heading}\n`)) ?? '';
  return captured(section, /^\| `(\w+\.[\w-]+)`/gm);
}

test.each([
  ['Errors', 'error'],
  ['Repairs', 'repairable'],
  ['Warnings', 'warning'],
])('the table of %s has just the codes that are tested at that level', (heading, level) => {
  expect(codesUnder(heading)).toEqual(distinct(CASES.filter((each) => each.level === level).map(({ code }) => code)));
});

test('the tables have just the codes that the reader and the writer have', () => {
  const files = readdirSync(inProject('lib/cap'))
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `lib/cap/${name}`);
  const source = [...files, 'lib/channels/same/advice.ts']
    .map((path) => readFileSync(inProject(path), 'utf8'))
    .join('');
  expect(distinct(['Errors', 'Repairs', 'Warnings', 'Conversion'].flatMap(codesUnder))).toEqual(
    captured(source, /'((?:xml|cap|same|convert)\.[\w-]+)'/g),
  );
});
