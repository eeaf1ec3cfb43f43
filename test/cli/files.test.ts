// The commands that work on files alone.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { anAlert, SAMPLE, sampleWith, xmlOf } from '../support/alerts.ts';
import { capgw, cleanUp, scratchFolder } from '../support/process.ts';

const cwd = scratchFolder();
const FILES = {
  'good.xml': SAMPLE,
  'repairable.xml': sampleWith('>Public<', '>public<'),
  'bad.xml': sampleWith('<urgency>Immediate', '<urgency>Soonish'),
  'shape.xml': sampleWith(/<geocode>[^]*<\/geocode>/, ''),
  'system.xml': sampleWith('>Actual<', '>System<'),
  'gateway.json': JSON.stringify({
    clients: [],
    destinations: [
      { name: 'radio', type: 'eas', mode: 'live', url: 'https://a.example', secret: { env: 'S' }, stationId: 'KXYZ' },
      {
        name: 'shapes',
        type: 'eas',
        mode: 'live',
        url: 'https://a.example',
        secret: { env: 'S' },
        deriveGeocodes: true,
      },
      {
        ...{ name: 'nws', type: 'hazcollect', mode: 'live', url: 'https://a.example', cogId: 1, user: 'desk' },
        ...{ password: { env: 'P' }, timeZone: 'America/Chicago', deriveGeocodes: true },
      },
    ],
  }),
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
afterAll(cleanUp);

const run = (line: string, input?: string | Uint8Array) => capgw(line.split(' '), { cwd, input });

describe('validate', () => {
  test('a valid file gives 0', async () => {
    expect(await run('validate good.xml')).toEqual({ code: 0, stdout: 'good.xml: valid CAP 1.2\n', stderr: '' });
  });

  test('a finding names its file and line, and gives 1', async () => {
    const { code, stdout } = await run('validate bad.xml good.xml');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^bad\.xml:17: error: .*"Soonish".*Immediate.* \[cap\.[\w-]+\]\n/);
    expect(stdout).toContain('bad.xml: not usable as CAP 1.2\ngood.xml: valid');
  });

  test('a file that needs a repair is not valid', async () => {
    const { code, stdout } = await run('validate repairable.xml');
    expect([code, stdout]).toEqual([1, expect.stringContaining('but usable once repaired')]);
  });

  test('--json prints one report a line, under the profile', async () => {
    const { code, stdout } = await run('validate --json --profile eas good.xml system.xml');
    const finding = { level: 'error', code: 'eas.status', message: expect.any(String), path: '/alert/status', line: 7 };
    expect(code).toBe(1);
    expect(stdout.split('\n', 2).map((line) => JSON.parse(line))).toEqual([
      { file: 'good.xml', version: '1.2', valid: true, usable: true, findings: [] },
      { file: 'system.xml', version: '1.2', valid: false, usable: false, findings: [finding] },
    ]);
  });

  test('- is standard input, read as bytes', async () => {
    const utf16 = Buffer.from(`\ufeff${sampleWith('UTF-8', 'UTF-16')}`, 'utf16le');
    expect(await run('validate -', utf16)).toMatchObject({ code: 0, stdout: '-: valid CAP 1.2\n' });
  });

  test('an unreadable file gives 2, and the others are still checked', async () => {
    expect(await run('validate absent.xml bad.xml')).toEqual({
      code: 2,
      stdout: expect.stringContaining('bad.xml: not usable'),
      stderr: 'capgw: cannot read absent.xml: there is no such file\n',
    });
  });

  test("an alert's text cannot steer the terminal", async () => {
    const { stdout } = await run('validate -', sampleWith('<urgency>Immediate', '<urgency>a\u009b2J\u202eb'));
    expect(stdout).toContain('"a 2J b"');
  });
});

describe('render', () => {
  test('json has arrays, and codes as strings', async () => {
    const { code, stdout } = await run('render good.xml --to json');
    expect([code, JSON.parse(stdout).info[0].area[0].geocode[0].value]).toEqual([0, '021059']);
  });

  test('--out writes a file', async () => {
    expect(await run('render good.xml --to cap-1.1 --out old.xml')).toMatchObject({ code: 0, stdout: '' });
    expect(readFileSync(join(cwd, 'old.xml'), 'utf8')).toContain('urn:oasis:names:tc:emergency:cap:1.1');
  });

  test('eas judges as of sent, with changes on standard error', async () => {
    const old = xmlOf(anAlert({ sent: '2020-02-01T08:00:00-06:00', lasts: 50 }));
    const { code, stdout, stderr } = await run('render - --to eas --station-id WXYZ/FM', old);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual({
      outcome: 'accepted',
      header: 'ZCZC-CIV-EVI-021059+0100-0321400-WXYZ/FM -',
      text: expect.stringContaining('DAVIESS, KY'),
      cap: expect.stringContaining('<alert'),
    });
    expect(stderr).toMatch(/^changed: .*\[eas\.duration-rounded\]\n$/);
  });

  test.each([
    ['system.xml', 'ignored', 'System'],
    ['bad.xml', 'rejected', 'Soonish'],
  ])('%s is %s by eas, with no header, and gives 1', async (file, outcome, cause) => {
    const { code, stdout } = await run(`render ${file} --to eas`);
    expect([code, JSON.parse(stdout)]).toEqual([1, { outcome, reason: expect.stringContaining(cause) }]);
  });

  test("a destination's settings are taken without its secret", async () => {
    const { stdout } = await run('render good.xml --to eas --config gateway.json --destination radio');
    expect(JSON.parse(stdout).header).toMatch(/-KXYZ {4}-$/);
  });

  test.each([
    ['eas', 'shapes', '-021059'],
    ['nwem', 'nws', '<value>21059<'],
  ])("%s has the counties that a destination's deriveGeocodes gives", async (format, name, county) => {
    expect(await run(`render shape.xml --to ${format} --config gateway.json --destination ${name}`)).toEqual({
      code: 0,
      stdout: expect.stringContaining(county),
      stderr: expect.stringMatching(/Daviess.*\[geo\.geocodes-derived\]/),
    });
  });
});

test.each([
  ['frobnicate', 'frobnicate'],
  ['validate', 'FILE'],
  ['validate good.xml --profile fm', 'eas'],
  ['render good.xml', '--to'],
  ['render good.xml --to eas --station-id TOO-LONG-ID', '1 to 8'],
  ['render good.xml --to eas --config gateway.json', 'go together'],
  ['render good.xml --to eas --config gateway.json --destination tv', 'it has radio'],
  ['render good.xml --to eas --config good.xml --destination radio', 'good.xml:1: not valid JSON'],
  ['render good.xml --to json --out absent/out.json', 'cannot write absent/out.json'],
])('capgw %s gives 2, and says what to mend', async (line, advice) => {
  expect(await run(line)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(advice) });
});

const OPTIONS = {
  serve: ['--config', '--data', '--port'],
  validate: ['--profile', '--json'],
  render: ['--to', '--out', '--station-id', '--config', '--destination'],
  send: ['--url', '--key', '--wait', 'CAPGW_URL', 'CAPGW_KEY'],
  status: ['ID', '--json', '--url'],
  release: ['ID', 'DESTINATION', '--url'],
  retry: ['ID', 'DESTINATION', '--url'],
  discard: ['ID', 'DESTINATION', '--url'],
};

test('--help lists the commands and the exit codes', async () => {
  const { code, stdout } = await run('--help');
  expect(code).toBe(0);
  for (const word of [...Object.keys(OPTIONS), 'Exit codes']) expect(stdout).toContain(word);
});

test.each(Object.entries(OPTIONS))('%s --help explains its options', async (command, options) => {
  const { code, stdout } = await run(`${command} --help`);
  expect(code).toBe(0);
  for (const word of [`Usage: capgw ${command}`, ...options]) expect(stdout).toContain(word);
});
