// The commands that concern HazCollect and DM-OPEN.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { writeAlert } from '../../lib/index.ts';
import { anAlert, findingsOf, SAMPLE, sampleWith } from '../support/alerts.ts';
import { capgw, cleanUp, scratchFolder, serve, start } from '../support/process.ts';
import { KEY, PATIENTLY, post, statesOf } from './site.ts';

afterEach(cleanUp);

const env = { KEY, PASSWORD: 'demo' };

function configFor(url: string, changes = {}) {
  const login = { url: `${url}/axis/services/NWEM`, cogId: 1737, user: 'demo', password: { env: 'PASSWORD' } };
  const cog = { mode: 'live', timeZone: 'America/Denver', senderName: 'Example EMA,Sampleton,KY', ...changes };
  const file = join(scratchFolder(), 'gateway.json');
  const config = {
    clients: [{ name: 'desk', key: { env: 'KEY' }, roles: ['post', 'read', 'operate'], senders: ['*'] }],
    destinations: [{ name: 'nws', type: 'hazcollect', ...login, ...cog }],
    sources: [{ name: 'open', type: 'dm-open', ...login, everySeconds: 3600, overlapSeconds: 0 }],
  };
  writeFileSync(file, JSON.stringify(config));
  return file;
}
const render = (flags: string[], input = SAMPLE) => capgw(['render', '-', ...flags], { input });

test('render gives an NWEM that passes the profile, with its changes on standard error', async () => {
  const { code, stdout, stderr } = await render(['--to', 'nwem', '--sender-name', 'Example EMA,Sampleton,KY']);
  expect([code, findingsOf(stdout, 'nwem')]).toEqual([0, []]);
  expect(stdout).toContain('<senderName>Example EMA,Sampleton,KY</senderName>');
  expect(stderr).toContain('nwem.event-name');
});

test("the text product takes an office's options, and a destination's settings", async () => {
  const office = ['--office', 'pah', '--office-name', 'PADUCAH KY', '--wmo-heading', 'WOUS43'];
  const { stdout } = await render([
    '--to',
    'nwem-text',
    ...office,
    '--config',
    configFor('http://127.0.0.1:9'),
    '--destination',
    'nws',
  ]);
  expect(stdout).toMatch(/^WOUS43 KPAH 121905\nEVIPAH\nKYC059-122035-\n[^]*SAMPLETON KY\n.* PADUCAH KY\n105 PM MDT /);
});

test.for([
  [['--to', 'nwem'], sampleWith('>EVI<', '>TOR<'), 1, 'weather'],
  [['--to', 'nwem-text', '--time-zone', 'CST'], SAMPLE, 2, 'America/Chicago'],
  [['--to', 'nwem', '--sender-name', 'Example EMA'], SAMPLE, 2, 'COG,City,ST'],
] as const)('render %j is refused with its cause', async ([flags, input, code, cause]) => {
  expect(await render([...flags], input)).toEqual({ code, stdout: '', stderr: expect.stringContaining(cause) });
});

test('a WSDL that cannot be used stops the start', async () => {
  const config = configFor('http://127.0.0.1:9', { wsdl: 'gateway.json' });
  const { code, stderr } = await capgw(['serve', '--config', config, '--data', scratchFolder(), '--port', '0'], {
    env,
  });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/the destination nws: .*wsdl/)]);
});

test('a gateway posts to the simulator, and backfills from it', async () => {
  const simulator = start(['simulate', 'dm-open']);
  const [simulatorUrl] = await simulator.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const control = (method: string, path: string, body: string) =>
    fetch(`${simulatorUrl}/_sim/${path}`, { method, body });
  await control('PUT', 'state', '{"clockSkewSeconds":-3600}');
  await control('POST', 'alerts', writeAlert(anAlert({ identifier: 'AN-HOUR-AGO' }), '1.1').xml);
  await control('PUT', 'state', '{"clockSkewSeconds":0}');

  const { url } = await serve(['--config', configFor(simulatorUrl), '--data', scratchFolder()], { env });
  const { id } = await post(url, anAlert());
  await expect.poll(() => statesOf(url, id), PATIENTLY).toEqual({ nws: 'delivered' });
  await simulator.printed(/HazCollect received an NWEM[^]*KYC059/);

  const run = (...args: string[]) => capgw([...args, '--url', url, '--key', KEY]);
  const since = ['--since', '2020-01-01T00:00-05:00'];
  expect(await run('poll', 'open', ...since)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 accepted, 1 stored already'),
  });
  expect((await run('status')).stdout).toMatch(/Sources\n +open +dm-open +ok/);
  expect(await run('poll', 'shut', ...since)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the sources are: open'),
  });
  expect(await run('poll', 'open', '--since', '2020-01-01')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('with a zone'),
  });
  await control('PUT', 'state', '{"fault":"down"}');
  expect(await run('poll', 'open', ...since, '--by', 'sent')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('503'),
  });

  const busy = await capgw(['simulate', 'dm-open', '--port', new URL(simulatorUrl).port]);
  expect([busy.code, busy.stderr]).toEqual([2, expect.stringContaining('already in use')]);
  expect((await simulator.stop()).code).toBe(0);
});
