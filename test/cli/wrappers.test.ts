import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { anAlert, sampleWith, xmlOf } from '../support/alerts.ts';
import { atom, embedded, envelope, holding, linking, list } from '../support/feeds.ts';
import { capgw, cleanUp, scratchFolder } from '../support/process.ts';
import { idOf, keyOf, startRig } from '../support/rig.ts';

afterAll(cleanUp);

function folderOf(files: Record<string, string>) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return cwd;
}
const linesWith = (text: string, piece: string) =>
  text.split('\n').flatMap((line, index) => (line.includes(piece) ? index + 1 : []));

const [first, last] = [anAlert(), anAlert()];
const MIXED = list(first, sampleWith('<urgency>Immediate', '<urgency>Soon', xmlOf(anAlert())), last);
const STARTS = linesWith(MIXED, '<alert ');
const [FAULTY] = linesWith(MIXED, 'Soon');

test("validate reports on each alert of a list, by the file's lines", async () => {
  const { code, stdout } = await capgw(['validate', '--json', '-'], { input: MIXED });
  expect(code).toBe(1);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { file: '-', line: STARTS[0], valid: true },
    { file: '-', line: STARTS[1], usable: false, findings: [{ line: FAULTY }] },
    { file: '-', line: STARTS[2], valid: true },
  ]);
});

test('a folder is read in order, and what is passed over is named', async () => {
  const cwd = folderOf({
    'in/10.XML': xmlOf(first),
    'in/2.edxlde': envelope(embedded(last)),
    'in/more/a.atom': atom(holding(last)),
    'in/notes.txt': 'Call back',
    'in/.hidden.xml': '',
    'empty/.keep': '',
  });
  expect(await capgw(['validate', 'in'], { cwd })).toEqual({
    code: 0,
    stdout: 'in/2.edxlde:4: valid CAP 1.2\nin/10.XML: valid CAP 1.2\nin/more/a.atom:3: valid CAP 1.2\n',
    stderr: expect.stringMatching(/^capgw: in\/notes.txt: passed over.*\n$/),
  });
  expect(await capgw(['validate', 'empty'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no file'),
  });
});

test('send posts each alert, goes on past a bad one, and does not pass over an entry in silence', async () => {
  const rig = await startRig();
  const inline = anAlert();
  const cwd = folderOf({
    'list.xml': MIXED,
    'feed.atom': atom(holding(inline), linking(anAlert(), `${rig.receivers.url}/cap`)),
  });
  const send = (file: string) => capgw(['send', file, '--url', rig.url, '--key', keyOf('eoc')], { cwd });

  const { code, stdout, stderr } = await send('list.xml');
  expect(code).toBe(1);
  expect(stdout).toContain(`list.xml:${STARTS[2]}: accepted ${idOf(last)}`);
  expect(stderr).toContain(`list.xml:${FAULTY}: error:`);
  expect(stderr).toContain(`list.xml:${STARTS[1]}: refused (422): line ${FAULTY}:`);
  expect(await send('feed.atom')).toMatchObject({ code: 1, stderr: expect.stringContaining('1 entry holds no alert') });
  await rig.drain();
  expect(rig.sent().sort()).toEqual([first, last, inline].map(idOf).sort());
  expect(rig.receivers.requestsTo('cap')).toEqual([]);
});

test('render takes a wrapper with one alert, as the API does, and refuses one with several', async () => {
  const render = (input: string) => capgw(['render', '-', '--to', 'json'], { input });
  const [one, several] = await Promise.all([render(envelope(embedded(first))), render(MIXED)]);
  expect([one.code, JSON.parse(one.stdout), one.stderr]).toEqual([
    0,
    first,
    expect.stringContaining('wrapper.removed'),
  ]);
  expect(several).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining('with 3 alerts') });
});
