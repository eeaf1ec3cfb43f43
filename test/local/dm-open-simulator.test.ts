import { describe, expect, onTestFinished, test } from 'vitest';
import { nwemWsdl } from '../../lib/adapters/dm-open/wsdl.ts';
import type { Alert, Info } from '../../lib/cap/model.ts';
import { instantOf, MINUTE } from '../../lib/cap/time.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { startDmOpenSimulator, type Post } from '../../local/simulators/dm-open/server.ts';
import { clientOf, envelope, failure, NEVER } from '../adapters/dm-open/scripted.ts';
import { anAlert, pair, referencing, SAMPLE, type AlertOptions } from '../support/alerts.ts';

const SENT = '2026-04-12T14:05:00-05:00';
const START = instantOf(SENT);

const areaOf = (...geocode: ReturnType<typeof pair>[]) => [{ areaDesc: 'Area', polygon: [], circle: [], geocode }];
const cap11 = (alert: Alert) => writeAlert(alert, '1.1').xml;

function anNwem(info: Partial<Info> = {}, fields: AlertOptions = {}) {
  const conforming = {
    event: 'Immediate Evacuation Warning',
    effective: fields.sent ?? SENT,
    senderName: 'Example County EMA,Owensboro,KY',
    headline: 'LEAVE NOW',
    description: 'A TANK CAR IS LEAKING.',
    instruction: 'GO SOUTH.',
    area: areaOf(pair('fips', '21059')),
  };
  return anAlert({ sent: SENT, ...fields, info: { ...conforming, ...info } });
}

async function simulator(state: object = {}) {
  const clock = { now: START };
  const announced: Post[] = [];
  const { url, close } = await startDmOpenSimulator({ now: () => clock.now, onPost: (post) => announced.push(post) });
  onTestFinished(close);
  const client = clientOf(url);
  const set = (changes: object | string) =>
    fetch(`${url}/_sim/state`, {
      method: 'PUT',
      body: typeof changes === 'string' ? changes : JSON.stringify(changes),
    });
  expect((await set(state)).status).toBe(200);
  return {
    url,
    clock,
    client,
    announced,
    set,
    post: (alert: Alert) => client.postNWEM(alert, 'CDT', [], NEVER),
    posts: async () => (await (await fetch(`${url}/_sim/posts`)).json()) as Post[],
    inject: (body: string) => fetch(`${url}/_sim/alerts`, { method: 'POST', body }),
    async soap(body: string) {
      const headers = { Authorization: `Basic ${btoa('1737/demo:demo')}` };
      const reply = await fetch(`${url}/axis/services/NWEM`, { method: 'POST', headers, body });
      return { status: reply.status, text: await reply.text() };
    },
  };
}

describe('at the start', () => {
  test('COG 1737 may warn Kentucky, and the server is Active', async () => {
    const { client, url } = await simulator();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(await client.ping(NEVER)).toBe('pong');
    expect((await client.getMyCog(NEVER)).id).toBe(1737);
    expect((await client.getCogs(NEVER)).map(({ id }) => id)).toEqual([1000, 2]);
    expect(await client.isCogAuthorized(NEVER)).toBe(true);
    expect(await client.getHCSMode(NEVER)).toBe('Active');
    const rows = await client.getNWEMAuxData(NEVER);
    const kentucky = { stateCd: 'KY', stateFips: '21', stateName: 'Kentucky' };
    expect(rows.filter(({ geoType }) => geoType === 'county')).toHaveLength(120);
    expect(rows).toContainEqual({ ...kentucky, geoType: 'county', countyFipsCd: '21059', countyName: 'Daviess' });
    expect(rows).toContainEqual({ ...kentucky, geoType: 'zone', zoneCd: 'KYZ018', zoneName: 'Kentucky zone 018' });
  });

  test.each([{ cogId: 2 }, { user: 'other' }, { password: async () => 'wrong' }])(
    'the login %o is refused',
    async (login) => {
      const { url } = await simulator();
      await expect(clientOf(url, login).ping(NEVER)).rejects.toMatchObject({ kind: 'login' });
    },
  );

  test('?wsdl gives its own address', async () => {
    const address = `${(await simulator()).url}/axis/services/NWEM`;
    expect(await (await fetch(`${address}?wsdl`)).text()).toBe(nwemWsdl(address));
  });

  test('a port that is taken is an error', async () => {
    const port = Number(new URL((await simulator()).url).port);
    await expect(startDmOpenSimulator({ port })).rejects.toThrow('already in use');
  });
});

describe('postNWEM', () => {
  test('records the alert with its product, and gives it back', async () => {
    const { client, posts, announced } = await simulator();
    const alert = anNwem({}, { note: 'a & b < c ]]> Peñuelas 🔥' });
    await client.postNWEM(alert, 'CDT', [{ id: 1000, name: '' }], NEVER);

    const text = expect.stringMatching(/KYC059-122005-[^]*205 PM CDT SUN APR 12 2026[^]*A TANK CAR IS LEAKING/);
    expect(await posts()).toEqual([{ cap: cap11(alert), timeZone: 'CDT', cogs: [1000], disseminated: true, text }]);
    expect(announced).toEqual(await posts());
    expect(await client.getAlert(alert.sender, alert.identifier, NEVER)).toBe(cap11(alert));
    expect((await client.getAlertsByPostedDate(START - 1, NEVER)).alerts).toEqual([cap11(alert)]);
  });

  test.each([
    ['Active', [true, false, true, false]],
    ['Training', [false, false, false, false]],
    ['Test', [false, false, false, true]],
  ])('in %s mode disseminates Actual, System, Exercise and Test: %j', async (mode, expected) => {
    const { client, post, posts } = await simulator({ mode });
    for (const status of ['Actual', 'System', 'Exercise', 'Test'] as const) await post(anNwem({}, { status }));
    expect(await client.getHCSMode(NEVER)).toBe(mode);
    expect((await posts()).map(({ disseminated }) => disseminated)).toEqual(expected);
  });

  test('takes NMN, but does not disseminate it', async () => {
    const { post, posts } = await simulator();
    await post(anNwem({ event: 'Network Message Notification', eventCode: [pair('SAME', 'NMN')] }));
    expect(await posts()).toMatchObject([{ disseminated: false }]);
  });

  test("takes lower case, as in Appendix A's example", async () => {
    const { post, posts } = await simulator();
    await post(anNwem({ instruction: 'Go south, now.' }));
    expect((await posts())[0].text).toContain('GO SOUTH');
  });

  test.each([
    ['a Draft', anNwem({}, { status: 'Draft' }), 'nwem.status'],
    ['an expiry off the steps', anNwem({}, { lasts: 50 }), 'nwem.expires-step'],
    ['a weather code', anNwem({ eventCode: [pair('SAME', 'TOR')] }), 'nwem.event-code'],
    ['161 words', anNwem({ description: 'WORD '.repeat(159) }), 'nwem.text-length'],
    ['es-US', anNwem({ language: 'es-US' }), 'nwem.language-tag'],
    ['a SAME geocode', anNwem({ area: areaOf(pair('SAME', '021059')) }), 'nwem.geocode-name'],
    ['a county elsewhere', anNwem({ area: areaOf(pair('fips', '21059'), pair('fips', '18163')) }), 'authority: 18163'],
    ['a zone elsewhere', anNwem({ area: areaOf(pair('zone', 'INZ086')) }), 'authority: INZ086'],
    ['only a state', anNwem({ area: areaOf(pair('state', 'KY')) }), 'state geocodes are ignored'],
  ])('refuses %s, and stores nothing', async (_, alert, words) => {
    const { client, post, posts } = await simulator();
    await expect(post(alert)).rejects.toMatchObject(failure('refused', words));
    expect(await posts()).toEqual([]);
    expect(await client.getAlert(alert.sender, alert.identifier, NEVER)).toBeUndefined();
  });

  test.each([
    ['our own COG', 'CDT', 1737, 'own COG'],
    ['a zone of four letters', 'AKDT', 2, 'time zone'],
    ['a zone in lower case', 'cdt', 2, 'time zone'],
  ])('refuses %s', async (_, zone, id, words) => {
    const { client } = await simulator();
    await expect(client.postNWEM(anNwem(), zone, [{ id, name: '' }], NEVER)).rejects.toMatchObject(
      failure('refused', words),
    );
  });

  test('refuses a COG that is not authorised', async () => {
    const { client, post } = await simulator({ authorized: false });
    expect(await client.isCogAuthorized(NEVER)).toBe(false);
    await expect(post(anNwem())).rejects.toMatchObject(failure('refused', 'not authorized'));
  });

  test('follows the states that are set, and ignores a state geocode even outside them', async () => {
    const { post, posts } = await simulator({ states: ['IN'] });
    await expect(post(anNwem())).rejects.toMatchObject({ kind: 'refused' });
    await post(anNwem({ area: areaOf(pair('fips', '18163'), pair('state', 'PA')) }));
    expect((await posts())[0].text).toContain('\nINC163-122005-\n');
  });

  test('knows a duplicate by sender and identifier alone', async () => {
    const { post, posts, inject } = await simulator();
    await post(anNwem({}, { identifier: 'A' }));
    await inject(cap11(anAlert({ identifier: 'B' })));
    const later = anNwem({}, { identifier: 'A', sent: '2026-04-12T14:06:00-05:00' });
    await expect(post(later)).rejects.toMatchObject({ kind: 'duplicate' });
    await expect(post(anNwem({}, { identifier: 'B' }))).rejects.toMatchObject({ kind: 'duplicate' });
    await post(anNwem({}, { identifier: 'A', sender: 'other.example' }));
    expect(await posts()).toHaveLength(2);
  });

  test.each(['Update', 'Cancel', 'Error'] as const)('takes %s only of an unexpired NWEM', async (msgType) => {
    const { post, inject, clock } = await simulator();
    const [earlier, notAnNwem] = [anNwem(), anNwem()];
    const following = (alert: Alert) => anNwem({}, { msgType, references: referencing(alert) });
    const refusal = failure('refused', 'no earlier NWEM');
    await inject(cap11(notAnNwem));
    await expect(post(following(notAnNwem))).rejects.toMatchObject(refusal);
    await expect(post(following(earlier))).rejects.toMatchObject(refusal);
    await post(earlier);
    clock.now += 59 * MINUTE;
    await post(following(earlier));
    clock.now += MINUTE;
    await expect(post(following(earlier))).rejects.toMatchObject(refusal);
  });
});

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
