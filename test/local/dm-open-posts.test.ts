import { describe, expect, test } from 'vitest';
import { nwemWsdl } from '../../lib/adapters/dm-open/wsdl.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { MINUTE } from '../../lib/cap/time.ts';
import { startDmOpenSimulator } from '../../local/simulators/dm-open/server.ts';
import { clientOf, failure, NEVER } from '../adapters/dm-open/scripted.ts';
import { anAlert, pair, referencing } from '../support/alerts.ts';
import { START, areaOf, cap11, anNwem, simulator } from './dm-open-parts.ts';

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
