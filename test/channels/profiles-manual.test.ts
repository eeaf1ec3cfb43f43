import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as wea from '../../lib/adapters/wea/settings.ts';
import { PROFILES } from '../../lib/channels/profiles.ts';
import { DEFAULT_HANDLINGS, HANDLINGS } from '../../lib/channels/wea/handling.ts';
import { renderWea } from '../../lib/channels/wea/render.ts';
import { readAlert } from '../../lib/index.ts';
import { SAMPLE } from '../support/alerts.ts';
import { ROOT } from '../support/process.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const readAll = (...folders: string[]) =>
  folders
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, String(name))))
    .filter((path) => path.endsWith('.ts'))
    .map(read)
    .join();

const [PROFILES_PAGE, WEA_PAGE, AUDIO_PAGE] = ['profiles', 'wea', 'eas-audio'].map((name) => read(`docs/${name}.md`));
const CODE = String.raw`(?:ipaws|wea|cmas|nws|eas-audio)\.(?!broadcast|cancel)[a-z-]+`;
const matches = (pattern: string, text: string) => [...text.matchAll(new RegExp(pattern, 'gm'))];
const codesIn = (text: string) => new Set(matches(`['( ](${CODE})[')]`, text).map(([, code]) => code));

const ROWS = matches(`^\\| \`(${CODE})\` \\| ([^|]+) \\|`, PROFILES_PAGE + WEA_PAGE + AUDIO_PAGE);
const LISTED = new Set(ROWS.map(([, code]) => code));
const FOLDERS = ['channels/ipaws', 'channels/wea', 'channels/nws', 'channels/eas', 'adapters/wea'];
const TESTS = readAll(...FOLDERS.map((folder) => `test/${folder}`)) + read('test/cli/speech.test.ts');

test('every code in the source is in the manual', () => {
  const codes = [...codesIn(readAll(...FOLDERS.map((folder) => `lib/${folder}`)) + read('cli/speech.ts'))];
  expect(codes.length).toBeGreaterThan(100);
  expect(codes.filter((code) => !LISTED.has(code))).toEqual([]);
});

// Some codes are put together from parts, so only the tests spell them all.
test('the manual lists the codes that the tests expect, and no other', () => {
  expect(LISTED).toEqual(codesIn(TESTS));
});

test('the manual gives each finding the levels that the tests expect', () => {
  const expected = new Set(matches(`'((?:error|repairable|warning) ${CODE})'`, TESTS).map(([, finding]) => finding));
  const documented = ROWS.flatMap(([, code, levels]) =>
    matches('error|repairable|warning', levels).map(([level]) => `${level} ${code}`),
  );
  expect(new Set(documented)).toEqual(expected);
});

test('every profile is in the manual', () => {
  expect(PROFILES.filter((name) => !PROFILES_PAGE.includes(`\n| \`${name}\` |`))).toEqual([]);
});

test("the draft's table has all 78 rules in order, and names only codes that exist", () => {
  const table = PROFILES_PAGE.split("## The draft's 78 rules")[1];
  const numbers = matches(String.raw`^\| (\d+) \|`, table).map(([, number]) => Number(number));
  expect([...new Set(numbers)]).toEqual(Array.from({ length: 78 }, (_, index) => index + 1));

  const elsewhere = readAll('lib/cap', 'lib/channels') + read('docs/eas.md');
  const exists = (code: string) => LISTED.has(code) || new RegExp(`['\`]${code}['\`]`).test(elsewhere);
  const named = matches('`([a-z]+\\.[a-z-]+)`', table).map(([, code]) => code);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((code) => !exists(code))).toEqual([]);
});

test("the WEA page's destination is valid, and gives its text and its handlings", () => {
  const settings = wea.schema.parse(JSON.parse(/```json([^`]*)/.exec(WEA_PAGE)![1]));
  expect(WEA_PAGE).toContain(`> ${renderWea(readAlert(SAMPLE).alert!, settings).texts[0].short}\n`);
  expect(WEA_PAGE).toContain(HANDLINGS.map((name) => `| ${name} | ${DEFAULT_HANDLINGS[name].join(' ')} |`).join('\n'));
});
