// `capgw serve` as a process: how it starts, stops, and refuses to start.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { movedTo } from '../../lib/cap/lifetime.ts';
import { readAlert } from '../../lib/index.ts';
import { aDistinctAlert, aSite, get, KEY, PARTNER_AND_RADIO, PATIENTLY, post, statesOf } from '../cli/site.ts';
import type { Site } from '../cli/site.ts';
import { xmlOf } from '../support/alerts.ts';
import { corpusFile, needData } from '../support/outside.ts';
import { capgw, cleanUp } from '../support/process.ts';

const DELIVERED = { partner: 'delivered', radio: 'delivered' };
let site: Site;

beforeEach(async () => {
  site = await aSite(PARTNER_AND_RADIO);
});
afterEach(async () => {
  await cleanUp();
  await site.close();
});

test('Ctrl-C stops it cleanly, and a restart keeps everything', async () => {
  const first = await site.serve();
  const large = xmlOf(aDistinctAlert({ info: { description: 'Leave now. '.repeat(45_000) } }));
  const done = await post(first.url, large);
  await expect.poll(() => statesOf(first.url, done.id), PATIENTLY).toEqual(DELIVERED);
  site.answers.set('radio', 503);
  const waiting = await post(first.url, aDistinctAlert());
  await expect.poll(() => site.receivedOf(waiting.id, 'radio'), PATIENTLY).not.toEqual([]);

  const { code, stdout, stderr } = await first.stop();
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^cap-gateway is ready at [^]*has stopped\n$/)]);
  for (const secret of [KEY, site.secret.slice(6)]) expect(stdout + stderr).not.toContain(secret);
  expect(existsSync(join(site.data, 'in-use'))).toBe(false);

  site.answers.clear();
  const { url } = await site.serve();
  await expect.poll(() => statesOf(url, waiting.id), PATIENTLY).toEqual(DELIVERED);
  expect(await (await get(url, `/v1/alerts/${done.id}/cap`)).text()).toBe(large);
  expect(await post(url, large)).toMatchObject({ status: 200, outcome: 'duplicate', id: done.id });
  expect(site.received.filter(({ data }) => data.id === done.id)).toHaveLength(2);
});

test('SIGTERM does not wait for a silent receiver, and the next start sends again under the same id', async () => {
  site.answers.set('partner', 'silence');
  const first = await site.serve();
  const { id } = await post(first.url, aDistinctAlert());
  await expect.poll(() => site.receivedOf(id, 'partner'), PATIENTLY).toHaveLength(1);
  expect((await first.stop('SIGTERM')).code).toBe(0);

  site.answers.clear();
  const { url } = await site.serve();
  await expect.poll(() => statesOf(url, id), PATIENTLY).toEqual(DELIVERED);
  const [cutOff, again] = site.receivedOf(id, 'partner');
  expect(again.webhookId).toBe(cutOff.webhookId);
});

test('real IPAWS alerts, one with 459 KB of audio, reach both receivers', async (context) => {
  needData(context);
  const { url } = await site.serve();
  for (const name of ['ipaws-live/eas_oregon_evi.xml', 'ipaws-archive/ipaws-5ea321f39fc226a7b44b6874.xml']) {
    const xml = xmlOf(movedTo(readAlert(corpusFile(name)).alert!, Date.now()));
    const { id } = await post(url, xml);
    await expect.poll(() => statesOf(url, id), PATIENTLY).toEqual(DELIVERED);
    for (const destination of ['partner', 'radio']) expect(site.receivedOf(id, destination)[0].data.cap).toBe(xml);
  }
});

describe('it refuses to start, in one line,', () => {
  async function refusal({ flags = site.flags, env = site.env as Record<string, string>, port = '0' } = {}) {
    const ended = await capgw(['serve', '--port', port, ...flags], { env });
    expect(ended).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(/^capgw: .*\n$/) });
    return ended.stderr;
  }
  function label(text: string) {
    mkdirSync(site.data);
    writeFileSync(join(site.data, 'capgw.json'), text);
  }

  test('on a folder that is in use, and leaves the first running', async () => {
    const { url } = await site.serve();
    expect(await refusal()).toContain(`${site.data} is already in use by another capgw serve`);
    const { id } = await post(url, aDistinctAlert());
    await expect.poll(() => statesOf(url, id), PATIENTLY).toEqual(DELIVERED);
  });

  test('on a busy port', async () => {
    const { port } = new URL(site.receiverUrl);
    expect(await refusal({ port })).toContain(`port ${port} is already in use; choose another with --port`);
  });

  test("without a client's key", async () => {
    expect(await refusal({ env: {} })).toMatch(/client desk: the environment variable DESK_KEY is not set/);
  });

  test("without a destination's secret", async () => {
    rmSync(join(site.folder, 'hook.secret'));
    expect(await refusal()).toMatch(/destination partner: cannot read .*hook\.secret: there is no such file/);
  });

  test('on a folder of a later format, which it leaves as it is', async () => {
    label('{ "v": 999, "demo": false }');
    expect(await refusal()).toMatch(/has format version 999; this release reads version \d+/);
    expect(readdirSync(site.data)).toEqual(['capgw.json']);
  });

  test('on a folder whose capgw.json is another file, such as a configuration', async () => {
    label('{ "clients": [], "destinations": [] }');
    expect(await refusal()).toContain('capgw.json is not the label of a data folder');
  });

  test("as the demo, on a real gateway's folder", async () => {
    await (await site.serve()).stop();
    expect(await refusal({ flags: ['--data', site.data] })).toContain("holds a real gateway's data");
  });

  test('on a file', async () => {
    writeFileSync(site.data, '');
    expect(await refusal()).toContain('it is a file, not a folder');
  });
});
