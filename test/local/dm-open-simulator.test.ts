import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../lib/cap/time.ts';
import { readAlert } from '../../lib/index.ts';
import { envelope, NEVER } from '../adapters/dm-open/scripted.ts';
import { anAlert, SAMPLE } from '../support/alerts.ts';
import { START, cap11, anNwem, simulator } from './dm-open-parts.ts';

describe('reading', () => {
  const identifiers = ({ alerts }: { alerts: string[] }) => alerts.map((xml) => readAlert(xml).alert?.identifier);

  test('lists are newest first, by the date asked for, and strictly later', async () => {
    const { client, inject, clock } = await simulator();
    const sentAt = { a: '14:02', b: '14:03', c: '14:01' };
    for (const [identifier, time] of Object.entries(sentAt)) {
      await inject(cap11(anAlert({ identifier, sent: `2026-04-12T${time}:00-05:00` })));
      clock.now += MINUTE;
    }
    expect(identifiers(await client.getAlertsByPostedDate(0, NEVER))).toEqual(['c', 'b', 'a']);
    expect(identifiers(await client.getAlertsByPostedDate(START, NEVER))).toEqual(['c', 'b']);
    expect(identifiers(await client.getAlertsBySentDate(0, NEVER))).toEqual(['b', 'a', 'c']);
    expect(identifiers(await client.getAlertsBySentDate(START - 3 * MINUTE, NEVER))).toEqual(['b']);
  });

  test.each([{ identifier: 'urn:example:1' }, { sender: 'mailto:a@ema.example' }])(
    'getAlert cannot find %o',
    async (fields) => {
      const { client, post } = await simulator();
      const alert = anNwem({}, fields);
      await post(alert);
      expect(await client.getAlert(alert.sender, alert.identifier, NEVER)).toBeUndefined();
      expect((await client.getAlertsByPostedDate(0, NEVER)).alerts).toEqual([cap11(alert)]);
    },
  );

  test.each([600, -600])(
    'a clock that is %i s off shows in the header and in posted dates',
    async (clockSkewSeconds) => {
      const { client, post } = await simulator({ clockSkewSeconds });
      const serverTime = START + clockSkewSeconds * 1000;
      await post(anNwem());
      expect(await client.getServerTime(NEVER)).toBe(serverTime);
      expect(await client.getAlertsByPostedDate(serverTime, NEVER)).toEqual({ alerts: [], serverTime });
      expect((await client.getAlertsByPostedDate(serverTime - 1, NEVER)).alerts).toHaveLength(1);
    },
  );
});

describe('faults', () => {
  test('down takes nothing until it is cleared', async () => {
    const { client, post, posts, set } = await simulator({ fault: 'down' });
    await expect(post(anNwem())).rejects.toMatchObject({ kind: 'unavailable' });
    expect(await posts()).toEqual([]);
    await set({ fault: null });
    expect(await client.ping(NEVER)).toBe('pong');
  });

  test('drop-reply takes the next post and loses its reply, once', async () => {
    const { client, post, posts } = await simulator({ fault: 'drop-reply' });
    expect(await client.ping(NEVER)).toBe('pong');
    await expect(post(anNwem())).rejects.toMatchObject({ kind: 'no-reply' });
    await post(anNwem());
    expect(await posts()).toHaveLength(2);
  });
});

describe('the control routes', () => {
  test.each([
    ['{', 'not JSON'],
    ['[]', 'the body'],
    ['{"mode":"Test","colour":1}', 'colour'],
    ['{"mode":"Live"}', 'Training'],
    ['{"mode":"Test","authorized":"no"}', 'authorized'],
    ['{"states":["Kentucky"]}', 'postal code'],
    ['{"clockSkewSeconds":1e99}', 'clockSkewSeconds'],
    ['{"fault":"slow"}', 'drop-reply'],
  ])('refuse the state %s, and change nothing', async (body, words) => {
    const { client, set } = await simulator();
    const reply = await set(body);
    expect(await reply.json()).toMatchObject({ status: 400, detail: expect.stringContaining(words) });
    expect(reply.status).toBe(400);
    expect(await client.getHCSMode(NEVER)).toBe('Active');
  });

  test.each([
    ['text', 'hello', 400, 'not XML'],
    ['CAP 1.2', SAMPLE, 400, 'CAP 1.1'],
    ['an invalid alert', cap11(anAlert()).replace('Public', 'public'), 400, 'scope'],
    ['too much', ' '.repeat(9 << 20), 413, 'larger than'],
  ])('refuse %s as an alert', async (_, body, status, words) => {
    const reply = await (await simulator()).inject(body);
    expect(await reply.json()).toMatchObject({ status, detail: expect.stringContaining(words) });
  });

  test("store another COG's alert once, and not as a post", async () => {
    const { inject, posts } = await simulator();
    const xml = cap11(anAlert());
    expect([(await inject(xml)).status, (await inject(xml)).status]).toEqual([200, 409]);
    expect(await posts()).toEqual([]);
  });

  test('are named at any other path', async () => {
    const reply = await fetch((await simulator()).url);
    expect(await reply.json()).toMatchObject({ status: 404, detail: expect.stringContaining('PUT /_sim/state') });
  });
});

describe('requests from other clients', () => {
  const alert = anNwem();
  const document = cap11(alert).replace(/^<\?xml.*/, '');
  const cog = (name: string, id: number) => `<${name}><id>${id}</id><name>x</name></${name}>`;

  test.each([
    ['a CAP document, and COGs that repeat', `${document}<tz>CDT</tz>${cog('cog', 1000)}${cog('cog', 2)}`, [1000, 2]],
    ['numbered parameters', `<in0>${document}</in0><in1>CDT</in1><in2>${cog('SimpleCOG', 2)}</in2>`, [2]],
    ['another order', `<cogs/><timeZone>CDT</timeZone>${document}`, []],
    ['no COGs', `${document}<timeZone>CDT</timeZone>`, []],
  ])('postNWEM takes %s', async (_, parameters, cogs) => {
    const { soap, posts } = await simulator();
    expect((await soap(envelope(`<postNWEM xmlns="http://dmi-services.org">${parameters}</postNWEM>`))).status).toBe(
      200,
    );
    expect(await posts()).toMatchObject([{ cap: cap11(alert), timeZone: 'CDT', cogs }]);
  });

  test.each([
    ['<isCogAuthorized><in0>1737</in0></isCogAuthorized>', 200, '>true<'],
    ['<isCogAuthorized><in0>2</in0></isCogAuthorized>', 200, '>false<'],
    ['<getAlert><key>a:b</key></getAlert>', 200, 'xsi:nil="true"'],
    ['<getAlertsBySentDate><at>yesterday</at></getAlertsBySentDate>', 500, 'Invalid date'],
    ['<getAlert/>', 500, 'needs an argument'],
    ['<postNWEM><timeZone>CDT</timeZone></postNWEM>', 500, 'needs an alert'],
    ['<toString/>', 500, 'No such operation'],
    ['<ping>', 500, 'not well-formed'],
  ])('%s gets %i, with the server time', async (call, status, words) => {
    const reply = await (await simulator()).soap(envelope(call));
    expect(reply).toEqual({ status, text: expect.stringContaining(words) });
    expect(reply.text).toContain('>2026-04-12T19:05:00.000Z</impl:serverTime>');
  });
});
