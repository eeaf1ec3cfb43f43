import { expect, test } from 'vitest';
import { nwemWsdl } from '../../../lib/adapters/dm-open/wsdl.ts';
import { anAlert, anArea, findingsOf, pair } from '../../support/alerts.ts';
import { startDmOpenRig } from '../../support/dm-open.ts';

const codesOf = ({ changes }) => changes.map(({ code }) => code);
const placesOf = ({ alert }) => alert.info[0].area.map(({ geocode }) => geocode[0].value);
const inCounties = (...codes: string[]) => anAlert({ info: { area: [anArea(...codes)] } });

test('an ordinary alert goes as a conforming NWEM, by the steps of the interface, with each change recorded', async () => {
  const rig = await startDmOpenRig({ nws: { cogs: [1000] } });
  const alert = anAlert({ source: undefined, lasts: 50, info: { web: 'alerts.html' } });
  await rig.relay(alert);

  expect(rig.wire.calls).toEqual(['ping', 'isCogAuthorized', 'getNWEMAuxData', 'getHCSMode', 'postNWEM', 'getAlert']);
  const [post] = await rig.posts();
  expect(post).toMatchObject({ cogs: [1000], disseminated: true, alert: { source: 'demo' } });
  expect(findingsOf(post.cap, 'nwem')).toEqual([]);
  const delivery = await rig.delivery(alert);
  expect(delivery).toMatchObject({ state: 'delivered', disseminated: true, needsPerson: false, attempts: 1 });
  expect(delivery.reason).toBeUndefined();
  expect(codesOf(delivery)).toEqual(expect.arrayContaining(['nwem.source', 'nwem.areas', 'nwem.web-dropped']));
});

test('the authority is remembered for a while, and the mode is read before every post', async () => {
  const rig = await startDmOpenRig();
  await rig.relay(anAlert());
  rig.wire.calls.length = 0;
  await rig.relay(anAlert());
  expect(rig.wire.calls).toEqual(['ping', 'getHCSMode', 'postNWEM', 'getAlert']);
  rig.skip(601);
  await rig.relay(anAlert());
  expect(rig.wire.calls).toContain('getNWEMAuxData');
});

const REACH_THE_PUBLIC = ['Active Actual', 'Active Exercise', 'Test Test'];

test.for(['live', 'approve'])('in mode %s, each row of Appendix B is told on the delivery', async (mode) => {
  const rig = await startDmOpenRig({ nws: { mode } });
  for (const serverMode of ['Active', 'Training', 'Test']) {
    await rig.setState({ mode: serverMode });
    for (const status of ['Actual', 'Exercise', 'System', 'Test'] as const) {
      const row = `${serverMode} ${status}`;
      const disseminated = REACH_THE_PUBLIC.includes(row);
      const alert = anAlert({ status });
      await rig.relay(alert);
      if (mode === 'approve' && disseminated) {
        expect((await rig.delivery(alert)).state, row).toBe('held');
        await rig.act('release', alert);
        await rig.drain();
      }
      const delivery = await rig.delivery(alert);
      const needsPerson = status === 'Actual' && !disseminated;
      expect(delivery, row).toMatchObject({ state: 'delivered', disseminated, needsPerson });
      expect(delivery.reason?.includes(`${serverMode} mode`) ?? false, row).toBe(!disseminated);
      expect((await rig.posts()).at(-1), row).toMatchObject({ disseminated, alert: { identifier: alert.identifier } });
    }
  }
  expect(await rig.posts()).toHaveLength(12);
});

test('NMN is taken and never passed on, so approve does not hold it', async () => {
  const rig = await startDmOpenRig({ nws: { mode: 'approve' } });
  const alert = anAlert({ info: { eventCode: [pair('SAME', 'NMN')] } });
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', disseminated: false });
});

test('while the server is down, what might reach the public is held, so that it can be approved meanwhile', async () => {
  const rig = await startDmOpenRig({ nws: { mode: 'approve' } });
  const alert = anAlert();
  await rig.setState({ fault: 'down' });
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'held', reason: expect.stringContaining('503') });
  await rig.act('release', alert);
  await rig.drain();
  await rig.setState({ fault: null });
  await rig.later(15);
  expect(await rig.posts()).toHaveLength(1);
});

test('a dry run shows what would be posted, and a preview asks the server nothing', async () => {
  const rig = await startDmOpenRig({ nws: { mode: 'dry-run' } });
  const alert = inCounties('021059', '018147');
  const { body } = await rig.request('POST', '/v1/preview', { body: alert });
  expect([body.deliveries[0].provisional, rig.wire.calls]).toEqual([true, []]);
  await rig.relay(alert);
  const { state, payload } = await rig.delivery(alert);
  expect([state, payload.cap.includes('21059'), payload.cap.includes('18147')]).toEqual(['skipped', true, false]);
  expect(await rig.posts()).toEqual([]);
});

test("places outside the COG's authority are dropped by name, and with none left it is rejected", async () => {
  const rig = await startDmOpenRig();
  const [partly, wholly, statewide] = [inCounties('021059', '018147'), inCounties('018147'), inCounties('021000')];
  await rig.relay(partly, wholly, statewide);
  expect((await rig.posts()).map((post) => placesOf(post).length)).toEqual([1, 120]);
  expect(JSON.stringify((await rig.delivery(partly)).changes)).toContain('18147 (Spencer, IN)');
  const reason = expect.stringContaining("outside the COG's authority");
  expect(await rig.delivery(wholly)).toMatchObject({ state: 'rejected', reason, needsPerson: true });
});

test('a change of authority, either way, takes effect at once', async () => {
  const rig = await startDmOpenRig();
  await rig.relay(anAlert());
  await rig.setState({ states: ['KY', 'IN'] });
  await rig.relay(inCounties('021059', '018147'));
  await rig.setState({ states: ['IN'] });
  await rig.relay(inCounties('021059', '018147'));
  await rig.later(15);
  expect((await rig.posts()).map(placesOf)).toEqual([['21059'], ['21059', '18147'], ['18147']]);

  await rig.setState({ authorized: false });
  const alert = inCounties('018147');
  await rig.relay(alert);
  await rig.later(15);
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'rejected',
    reason: expect.stringContaining('not authorised'),
  });
});

test.for([
  ['a weather code', { info: { eventCode: [pair('SAME', 'TOR')] } }, 'weather'],
  [
    'BLOCKCHANNEL',
    { info: { parameter: [pair('BLOCKCHANNEL', 'EAS'), pair('BLOCKCHANNEL', 'nwem')] } },
    'BLOCKCHANNEL',
  ],
] as const)('%s is skipped in the reply, and the server is not troubled', async ([, options, cause]) => {
  const rig = await startDmOpenRig({ destinations: [] });
  const { body } = await rig.post(anAlert(options));
  expect(body.deliveries).toMatchObject([{ state: 'skipped', reason: expect.stringContaining(cause) }]);
  await rig.drain();
  expect(rig.wire.calls).toEqual([]);
});

test('with overflow reject, more than 160 words are refused', async () => {
  const rig = await startDmOpenRig({ nws: { overflow: 'reject' } });
  const alert = anAlert({ info: { description: 'Stay away. '.repeat(100) } });
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'rejected', reason: expect.stringContaining('160') });
});

test('an alert may name further COGs', async () => {
  const rig = await startDmOpenRig({ nws: { cogs: [1000] } });
  const alert = anAlert({ info: { parameter: ['2', '1000', 'state'].map((id) => pair('DM-OPEN-COG', id)) } });
  await rig.relay(alert);
  expect((await rig.posts())[0].cogs).toEqual([1000, 2]);
  expect(codesOf(await rig.delivery(alert))).toContain('hazcollect.cog-unusable');
});

test('our own COG is never posted to, and that is recorded', async () => {
  const rig = await startDmOpenRig({ nws: { cogs: [1737, 1000, 1000] } });
  const alert = anAlert();
  await rig.relay(alert);
  expect((await rig.posts())[0].cogs).toEqual([1000]);
  expect(codesOf(await rig.delivery(alert))).toContain('hazcollect.own-cog');
});

test.for([
  ['America/Chicago', '2099-01-15', 'CST'],
  ['America/Chicago', '2099-07-15', 'CDT'],
  ['America/Anchorage', '2099-07-15', 'UTC'],
  ['Pacific/Guam', '2099-07-15', 'UTC'],
])('%s on %s is given as %s', async ([timeZone, day, abbreviation]) => {
  const rig = await startDmOpenRig({ nws: { timeZone } });
  const alert = anAlert({ sent: `${day}T12:00:00-00:00` });
  await rig.relay(alert);
  expect((await rig.posts())[0].timeZone).toBe(abbreviation);
  expect(codesOf(await rig.delivery(alert)).includes('nwem.time-zone')).toBe(abbreviation === 'UTC');
});

test('a wrong password keeps the delivery waiting, and is in no reason or log', async () => {
  const rig = await startDmOpenRig({ env: { PASSWORD: 'not-the-password' } });
  const alert = anAlert();
  await rig.relay(alert);
  const delivery = await rig.delivery(alert);
  expect(delivery).toMatchObject({ state: 'pending', reason: expect.stringMatching(/log ?in/i) });
  expect(JSON.stringify([delivery, rig.logs])).not.toContain('not-the-password');
});

test('the wsdl setting replaces our reconstruction', async () => {
  const WSDL = nwemWsdl().replaceAll('"ping"', '"pang"');
  const rig = await startDmOpenRig({ nws: { wsdl: { env: 'WSDL' } }, env: { WSDL } });
  const alert = anAlert();
  await rig.relay(alert);
  expect((await rig.delivery(alert)).reason).toMatch(/WSDL.*ping/);
});

test.for([
  [{}, {}, 'ok login, ok authority, ok mode'],
  [{ cogs: [31337] }, { mode: 'Training' }, 'ok login, ok authority, problem authority, notice mode'],
  [{}, { authorized: false }, 'ok login, problem authority, ok mode'],
  [{ user: 'nobody' }, {}, 'problem login'],
  [{}, { fault: 'down' }, 'problem connection'],
] as const)('the check of %j, with the server %j', async ([nws, state, said]) => {
  const rig = await startDmOpenRig({ nws });
  await rig.setState(state);
  expect((await rig.check()).map(({ level, subject }) => `${level} ${subject}`).join(', ')).toBe(`ok secret, ${said}`);
  expect(rig.wire.calls).not.toContain('postNWEM');
});

test('a check leaves the places and COGs to choose from for the API', async () => {
  const rig = await startDmOpenRig();
  expect((await rig.request('GET', '/v1/destinations/nws/directory')).status).toBe(404);
  await rig.check();
  const { areas, cogs, serverMode } = await rig.get('/v1/destinations/nws/directory');
  expect(areas).toContainEqual({ geoType: 'county', code: '21059', name: 'Daviess', state: 'KY' });
  expect([cogs.map(({ id }) => id), serverMode]).toEqual([[1000, 2], 'Active']);
});
