// What one release stored or exported, every later one keeps.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { program } from '../cli/program.ts';
import { ROUTES } from '../lib/api/routes/all.ts';
import { configSchema, parseConfig } from '../lib/config/schema.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import { parseWakeUp } from '../lib/store/queues.ts';
import { startMachine } from '../local/machine.ts';
import { get, KEY, PATIENTLY } from './cli/site.ts';
import { cleanUp, ROOT, scratchFolder } from './support/process.ts';
import { HOOK_SECRET, startReceivers } from './support/receivers.ts';

afterEach(cleanUp);

const fixture = (name: string) => join(ROOT, 'test/fixtures', name);

test('a data folder and a queue message of format 1 open whole, and their pending delivery is made', async () => {
  const [dataFolder, receivers] = [scratchFolder(), await startReceivers()];
  onTestFinished(receivers.close);
  cpSync(fixture('format-1/data'), dataFolder, { recursive: true });
  const login = { url: `${receivers.url}/open`, cogId: 1737, user: 'demo', password: { env: 'KEY' } };
  const config = parseConfig({
    clients: [{ name: 'desk', key: { env: 'KEY' }, roles: ['read'] }],
    destinations: [
      { name: 'hook', type: 'webhook', url: `${receivers.url}/hook`, secret: { env: 'HOOK_SECRET' } },
      { name: 'nws', type: 'hazcollect', mode: 'dry-run', timeZone: 'UTC', ...login },
    ],
    sources: [{ name: 'open', type: 'dm-open', ...login }],
  });
  const readSecret = machineSecrets({ KEY, HOOK_SECRET }, '.');
  const { url, stop } = await startMachine({ config, readSecret, dataFolder, port: 0, log: 'silent' });
  try {
    const read = async (path: string) => (await get(url, path)).json();
    const { alertId: pending } = parseWakeUp(readFileSync(fixture('format-1/message.json'), 'utf8'));
    await expect.poll(() => receivers.eventsAt('hook').map(({ data }) => data.id), PATIENTLY).toEqual([pending]);

    const expected = JSON.parse(readFileSync(fixture('format-1/expected.json'), 'utf8'));
    expect((await read('/v1/alerts')).alerts.map(({ id }) => id)).toEqual(Object.keys(expected));
    for (const [id, { sha256, reply }] of Object.entries<{ sha256: string; reply: { alert: object } }>(expected)) {
      expect(await read(`/v1/alerts/${id}`)).toMatchObject(id === pending ? { alert: reply.alert } : reply);
      const original = Buffer.from(await (await get(url, `/v1/alerts/${id}/cap`)).arrayBuffer());
      expect(createHash('sha256').update(original).digest('hex')).toBe(sha256);
    }
    const setAside = [{ label: 'alerts@ema.example,BAD' }];
    expect((await read('/v1/sources')).sources).toMatchObject([{ cursor: expect.any(String), setAside }]);
    expect((await read('/v1/destinations/nws/directory')).cogs).toHaveLength(2);
  } finally {
    await stop();
  }
});

/** Every key of a JSON Schema, by its path. Where there is a choice of `type`, that names the branch. */
function keysOf(schema, path: string): string[] {
  const branches = [...(schema.oneOf ?? []), ...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])];
  const here = schema.properties?.type?.const ? `${path}[${schema.properties.type.const}]` : path;
  return [
    ...branches.flatMap((branch) => keysOf(branch, path)),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, value]) =>
      ['env', 'file', 'secretsManager'].includes(key) ? [] : [`${here}.${key}`, ...keysOf(value, `${here}.${key}`)],
    ),
  ];
}

test('the public exports, flags, routes and settings are those on record', async () => {
  const exportsOf = (file: string) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/export (?:type )?\{([^}]*)\}/g)]
      .flatMap(([, names]) => names.split(','))
      .flatMap((name) => name.trim().replace('type ', '') || [])
      .map((name) => `export ${file} ${name}`);
  const flags = program(() => undefined).commands.flatMap((command) => [
    `command ${command.name()}`,
    ...command.options.flatMap(({ long, argChoices = [] }) =>
      ['', ...argChoices].map((choice) => `command ${command.name()} ${long} ${choice}`.trim()),
    ),
  ]);
  const asJson = (schema) => z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const routes = ROUTES.flatMap(({ method, path, query }) =>
    ['', ...(query ? keysOf(asJson(query), '') : [])].map((key) => `route ${method} ${path}${key.replace('.', '?')}`),
  );
  const settings = keysOf(asJson(configSchema), '').map((key) => `setting ${key.slice(1)}`);
  const surface = new Set([
    ...exportsOf('lib/index.ts'),
    ...exportsOf('infra/index.ts'),
    ...flags,
    ...routes,
    ...settings,
  ]);
  await expect(`${[...surface].sort().join('\n')}\n`).toMatchFileSnapshot(fixture('surface.txt'));
});
