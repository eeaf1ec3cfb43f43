import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import * as z from 'zod';
import { capgw, cleanUp, scratchFolder } from '../support/process.ts';
import { exampleConfig } from '../infra/example.ts';

afterAll(cleanUp);

async function initialised() {
  const folder = join(scratchFolder(), 'new');
  const ended = await capgw(['init', folder]);
  expect(ended.code).toBe(0);
  return { folder, ...ended, read: (file: string) => readFileSync(join(folder, file), 'utf8') };
}

test('each start has keys of its own, which are not printed, committed or left for others to read', async () => {
  const [first, second] = await Promise.all([initialised(), initialised()]);
  for (const file of ['secrets/eoc.key', 'secrets/partner.secret']) {
    expect(first.read(file)).not.toBe(second.read(file));
    expect(first.stdout + first.read('gateway.json')).not.toContain(first.read(file).trim());
    if (process.platform !== 'win32') expect(statSync(join(first.folder, file)).mode & 0o077).toBe(0);
  }
  expect(first.read('secrets/.gitignore')).toBe('*\n');
});

test('a second run replaces nothing, even where only a key is left, and --schema-only renews the schema', async () => {
  const { folder, read } = await initialised();
  const [key, schema] = [read('secrets/eoc.key'), read('gateway.schema.json')];
  rmSync(join(folder, 'gateway.json'));
  writeFileSync(join(folder, 'gateway.schema.json'), '{}');
  expect(await capgw(['init'], { cwd: folder })).toMatchObject({ code: 2, stderr: expect.stringContaining('eoc.key') });
  expect((await capgw(['init', '--schema-only'], { cwd: folder })).code).toBe(0);
  expect([read('secrets/eoc.key'), read('gateway.schema.json')]).toEqual([key, schema]);
  expect(() => read('gateway.json')).toThrow('ENOENT');
});

test('the schema takes good configurations, and not a misspelt setting or a literal secret', async () => {
  const { read } = await initialised();
  const starter = JSON.parse(read('gateway.json'));
  const schema = z.fromJSONSchema(JSON.parse(read(starter.$schema)));
  const withPartner = (settings: object) => ({
    ...starter,
    destinations: [{ ...starter.destinations[0], ...settings }],
  });
  const configs = [
    starter,
    exampleConfig(),
    withPartner({ name: 'KYEM', match: { events: ['EVI'] } }),
    withPartner({ mod: 'live' }),
    withPartner({ secret: 'whsec_abc' }),
  ];
  expect(configs.map((config) => schema.safeParse(config).success)).toEqual([true, true, true, false, false]);
});
