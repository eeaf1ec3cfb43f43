// The commands that call a gateway, against one that `capgw serve` runs.
import { createServer, type RequestListener } from 'node:http';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { aCancel, SAMPLE, sampleWith, xmlOf } from '../support/alerts.ts';
import { capgw, cleanUp } from '../support/process.ts';
import { aDistinctAlert, aSite, KEY, PARTNER_AND_RADIO, PATIENTLY, post, statesOf, type Site } from './site.ts';

let site: Site;
let url: string;

beforeAll(async () => {
  const careful = { type: 'eas', mode: 'approve', match: { senders: ['trainee@ema.example'] } };
  site = await aSite({ ...PARTNER_AND_RADIO, careful });
  ({ url } = await site.serve());
});
afterAll(async () => {
  await cleanUp();
  await site.close();
});

const run = (args: string[], input?: string) => capgw([...args, '--url', url, '--key', KEY], { input });

async function send(alert: Alert, ...flags: string[]) {
  const ended = await run(['send', '-', ...flags], xmlOf(alert));
  return { ...ended, id: /^-: \w+ (\S+)/.exec(ended.stdout)?.[1] ?? '' };
}

function radioAnswers(status: number) {
  site.answers.set('radio', status);
  onTestFinished(() => site.answers.clear());
}

async function aHeldAlert() {
  const { id } = await post(url, aDistinctAlert({ sender: 'trainee@ema.example' }));
  await expect.poll(() => statesOf(url, id), PATIENTLY).toMatchObject({ careful: 'held' });
  return id;
}

describe('send', () => {
  test('--wait follows an alert, and then its Cancel, to receivers that verify both', async () => {
    const alert = aDistinctAlert();
    const { code, stdout, id } = await send(alert, '--wait');
    expect(code).toBe(0);
    expect(stdout).toMatch(/partner +delivered\n(.*\n)* +radio +delivered/);
    expect(site.receivedOf(id, 'partner')).toMatchObject([{ type: 'cap.alert', data: { cap: xmlOf(alert) } }]);
    expect(site.receivedOf(id, 'radio')).toMatchObject([
      { type: 'eas.activate', data: { header: expect.stringMatching(/^ZCZC-CIV-EVI-021059-.*-WXYZ\/FM -$/) } },
    ]);

    const cancel = await send(aCancel(alert), '--wait');
    expect(site.receivedOf(cancel.id, 'radio')).toMatchObject([{ type: 'eas.cancel', data: { replaces: [id] } }]);
  });

  test('a duplicate is a success, and CAPGW_URL and CAPGW_KEY serve for the flags', async () => {
    const alert = aDistinctAlert();
    const { id } = await post(url, alert);
    const ended = await capgw(['send', '-'], { input: xmlOf(alert), env: { CAPGW_URL: url, CAPGW_KEY: KEY } });
    expect(ended).toMatchObject({ code: 0, stdout: expect.stringContaining(`-: duplicate ${id}`) });
  });

  test('a refused alert gives 1, with its findings, and the next file is still sent', async () => {
    const bad = sampleWith('<urgency>Immediate', '<urgency>Soonish');
    const { code, stdout, stderr } = await run(['send', '-', 'events/evacuation.xml'], bad);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^-:17: error: .*Soonish.*\ncapgw: -: refused \(422\)/);
    expect(stdout).toContain('events/evacuation.xml: accepted');
  });

  test('a document over the limit is refused, not cut off', async () => {
    const { code, stderr } = await run(['send', '-'], SAMPLE + ' '.repeat(12 * 1024 * 1024));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/refused \(413\).*4 MiB/)]);
  });

  test('--wait gives 1, and says so, when its time is up', async () => {
    radioAnswers(503);
    const { code, stdout, stderr } = await send(aDistinctAlert(), '--wait', '--timeout', '1');
    expect([code, stdout]).toEqual([1, expect.stringMatching(/radio +pending/)]);
    expect(stderr).toContain('still pending after 1 s; the gateway keeps trying');
  });
});

describe('an operator', () => {
  test('sees a held delivery in status, and releases it once', async () => {
    const id = await aHeldAlert();
    const { stdout } = await run(['status']);
    expect(stdout).toMatch(new RegExp(`Needs a person\n +${id} +careful +held`));
    expect(stdout).toMatch(/careful +eas +approve/);
    expect(site.receivedOf(id, 'careful')).toEqual([]);

    expect(await run(['release', id, 'careful'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('release by desk'),
    });
    await expect.poll(() => statesOf(url, id), PATIENTLY).toMatchObject({ careful: 'delivered' });
    expect(site.receivedOf(id, 'careful')).toHaveLength(1);

    const again = await run(['release', id, 'careful']);
    expect([again.code, again.stderr]).toEqual([1, expect.stringContaining('delivered, not held')]);
  });

  test('discards a held delivery', async () => {
    const id = await aHeldAlert();
    const { code, stdout } = await run(['discard', id, 'careful']);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/careful +skipped +discarded by desk/)]);
    expect(site.receivedOf(id, 'careful')).toEqual([]);
  });

  test('retries a delivery that was rejected', async () => {
    radioAnswers(422);
    const { code, stdout, id } = await send(aDistinctAlert(), '--wait');
    expect([code, stdout]).toEqual([1, expect.stringMatching(/radio +rejected +HTTP 422/)]);

    site.answers.clear();
    expect((await run(['retry', id, 'radio'])).code).toBe(0);
    await expect.poll(() => statesOf(url, id), PATIENTLY).toMatchObject({ radio: 'delivered' });
  });

  test("looks at one alert, with a station's Ack", async () => {
    const alert = aDistinctAlert();
    const { id } = await post(url, alert);
    await post(url, aCancel(alert, { msgType: 'Ack', sender: 'desk@wxyz.example', note: 'Aired on: WXYZ' }));

    const [text, json] = await Promise.all([run(['status', id]), run(['status', id, '--json'])]);
    expect(text.stdout).toMatch(/state +active/);
    expect(text.stdout).toContain('desk@wxyz.example: Aired on: WXYZ');
    expect(JSON.parse(json.stdout)).toMatchObject({ id, acknowledgements: [{ outcome: 'aired', detail: 'WXYZ' }] });
  });

  test('is told of an id that names nothing', async () => {
    const { code, stderr } = await run(['status', 'no/such id']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('refused (404)')]);
  });
});

describe('reaching the gateway', () => {
  async function runAgainst(listener: RequestListener, command = 'send events/evacuation.xml') {
    const server = createServer(listener);
    onTestFinished(() => closeServer(server));
    return capgw([...command.split(' '), '--url', await listenOnLoopback(server), '--key', KEY]);
  }
  const answering =
    (status: number, type: string, body: string): RequestListener =>
    (_, response) =>
      response.writeHead(status, { 'content-type': type }).end(body);

  test.each([
    ['no key', [], 2, 'CAPGW_KEY'],
    ['a wrong key', ['--key', 'not-the-key'], 1, 'refused (401)'],
  ])('%s is named as the cause', async (_, flags, code, cause) => {
    const ended = await capgw(['status', '--url', url, ...flags]);
    expect(ended).toEqual({ code, stdout: '', stderr: expect.stringContaining(cause) });
  });

  test('a URL needs its scheme', async () => {
    const { code, stderr } = await capgw(['status', '--url', url.replace('http://', ''), '--key', KEY]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('must start with https:// or http://')]);
  });

  test.each<[string, RequestListener, string]>([
    ['a cut connection', (request) => request.socket.destroy(), 'the gateway at http://127.0.0.1'],
    ['a web page', answering(200, 'text/html', '<p>Welcome</p>'), 'not as a cap-gateway does'],
    ['broken JSON', answering(200, 'application/json', '{"id":'), 'not as a cap-gateway does'],
    ["another service's JSON", answering(200, 'application/json', '{"ok":true}'), 'not as a cap-gateway does'],
    ['an empty problem', answering(502, 'application/problem+json', ''), 'not as a cap-gateway does'],
  ])('%s gives 2, and one line that names the file', async (_, listener, cause) => {
    const { code, stderr } = await runAgainst(listener);
    expect([code, stderr.trimEnd().split('\n')]).toEqual([2, [expect.stringContaining(cause)]]);
    expect(stderr).toMatch(/^capgw: events\/evacuation\.xml: /);
  });

  test.each(['status', 'status a1 --json', 'release a1 radio'])(
    "%s refuses another service's JSON",
    async (command) => {
      expect(await runAgainst(answering(200, 'application/json', '{"ok":true}'), command)).toEqual({
        code: 2,
        stdout: '',
        stderr: expect.stringMatching(/^capgw: .*not as a cap-gateway does\n$/),
      });
    },
  );

  test('after a 503 the alert is sent again', async () => {
    const replies = [
      answering(503, 'application/problem+json', '{"status":503,"detail":"not stored"}'),
      answering(202, 'application/json', '{"id":"a1","outcome":"accepted","findings":[],"deliveries":[]}'),
    ];
    const { code, stdout } = await runAgainst((request, response) => replies.shift()!(request, response));
    expect([code, stdout]).toEqual([0, expect.stringContaining('accepted a1')]);
  });
});
