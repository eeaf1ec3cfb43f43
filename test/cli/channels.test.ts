// The commands that concern IPAWS, WEA, audio and signatures.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { signAlert } from '../../lib/cap/signature/sign.ts';
import { HOUR } from '../../lib/cap/time.ts';
import { readWav } from '../../lib/channels/eas/wav.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { SAMPLE, sampleWith } from '../support/alerts.ts';
import { needTool } from '../support/outside.ts';
import { capgw, cleanUp, scratchFolder, start } from '../support/process.ts';
import { HOOK_SECRET, startReceivers } from '../support/receivers.ts';

afterEach(cleanUp);

test('render --to wea prints its verdict, whatever that is', async () => {
  const render = async (input: string) => {
    const { code, stdout } = await capgw(['render', '-', '--to', 'wea'], { input });
    return { code, ...JSON.parse(stdout) };
  };
  const texts = [{ language: 'en-US', short: expect.stringContaining('Evacuat'), long: expect.any(String) }];
  expect(await render(SAMPLE)).toEqual({ code: 0, outcome: 'accepted', handling: 'Imminent Threat', texts });
  expect(await render(sampleWith('>Actual<', '>Test<'))).toMatchObject({ code: 1, outcome: 'ignored', texts: [] });
  expect(await render('hello')).toMatchObject({ code: 1, outcome: 'rejected', texts: [] });
});

test('render --to eas-audio writes a WAV with the text spoken, and warns', async (context) => {
  needTool(context, 'espeak-ng');
  const [spoken, mute] = [join(scratchFolder(), 'a.wav'), join(scratchFolder(), 'b.wav')];
  const render = (out: string, env = {}) =>
    capgw(['render', '-', '--to', 'eas-audio', '--out', out], { input: SAMPLE, env });
  const { code, stderr } = await render(spoken);
  expect([code, /unlawful/.test(stderr), /not spoken/.test(stderr)]).toEqual([0, true, false]);
  expect((await render(mute, { PATH: scratchFolder() })).stderr).toContain('espeak-ng is not installed');
  const [withSpeech, without] = [spoken, mute].map((file) => readFileSync(file));
  expect(readWav(withSpeech)).toBeDefined();
  expect(withSpeech.length).toBeGreaterThan(3 * without.length);
});

test('render --to eas says that its CAP has lost the signature', async () => {
  const input = signAlert(SAMPLE, await makeCogCredentials(7));
  expect((await capgw(['render', '-', '--to', 'eas'], { input })).stderr).toContain('[cap.signature-dropped]');
});

test('validate names the signer, and warns of a broken signature', async () => {
  const signed = signAlert(SAMPLE, await makeCogCredentials(7));
  expect((await capgw(['validate', '-'], { input: signed })).stdout).toMatch(
    /valid CAP 1.2; intact signature of .*IPAWSOPEN7/,
  );
  const broken = await capgw(['validate', '-'], { input: sampleWith('south', 'north', signed) });
  expect([broken.code, broken.stdout]).toEqual([0, expect.stringContaining('[signature.broken]')]);
});

test("check finds nothing to mend in the demo's configuration", async () => {
  const { code, stdout } = await capgw(['check']);
  expect([code, stdout.match(/^destination/gm)?.length, /problem|notice/.test(stdout)]).toEqual([0, 5, false]);
});

test('check tries everything, says what to mend, and sends no request to a receiver', async () => {
  const simulator = start(['simulate', 'ipaws']);
  const [url] = await simulator.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const [up, down] = [await startReceivers(), await startReceivers()];
  await down.close();
  const folder = scratchFolder();
  const { certificate, privateKey } = await makeCogCredentials(120001, { validTo: Date.now() + 240 * HOUR });
  const webhook = (name: string, at: string, env = 'SECRET') => ({
    name,
    type: 'webhook',
    url: `${at}/${name}`,
    secret: { env },
  });
  const signer = { cogId: 120001, user: 'demo', certificate: 'cog.crt', privateKey: { file: 'cog.key' } };
  const client = (name: string, env: string, more = {}) => ({ name, key: { env }, roles: ['read'], ...more });
  const config = {
    clients: [client('lost', 'UNSET'), client('desk', 'SECRET', { trust: ['cog.crt'] }), client('twin', 'SECRET')],
    destinations: [
      ...[webhook('up', up.url), webhook('down', down.url), webhook('unset', up.url, 'UNSET')],
      { name: 'fema', type: 'ipaws', mode: 'live', url: `${url}/IPAWS_CAPService/IPAWS`, ...signer },
    ],
  };
  for (const [name, text] of Object.entries({
    'cog.crt': certificate,
    'cog.key': privateKey,
    'g.json': JSON.stringify(config),
  }))
    writeFileSync(join(folder, name), text);

  const { code, stdout } = await capgw(['check', '--config', join(folder, 'g.json'), '--json'], {
    env: { SECRET: HOOK_SECRET },
  });
  await up.close();
  const told = JSON.parse(stdout).flatMap(({ name, results }) =>
    results.filter(({ level }) => level !== 'ok').map(({ level, message }) => `${name} ${level}: ${message}`),
  );
  expect(told).toEqual(
    [/^lost problem.*UNSET/, /^desk notice.*renew/, /^twin problem.*same as that of desk/, /^down problem.*check url/]
      .concat(/^unset problem.*UNSET/, /^fema notice.*renew/)
      .map((pattern) => expect.stringMatching(pattern)),
  );
  expect([code, up.requestsTo('up'), stdout.includes(HOOK_SECRET)]).toEqual([1, [], false]);
});
