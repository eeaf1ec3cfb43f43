import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate, pair, referencing } from '../support/alerts.ts';
import { idOf, radio, startRig } from '../support/rig.ts';

const station = (settings = {}) => startRig({ destinations: [radio(settings)] });
/** Another alert with the same header. */
const twinOf = (alert, info = {}) => anAlert({ sent: alert.sent, info });

test('an Update replaces what aired, and a Cancel names both', async () => {
  const rig = await station({ stationId: 'WXYZ/FM' });
  const alert = anAlert();
  const update = anUpdate(alert);
  await rig.relay(alert, update, aCancel(update));
  expect(rig.events()).toMatchObject([
    { type: 'eas.activate', data: { header: expect.stringContaining('-EVI-021059+0100-'), replaces: [] } },
    { type: 'eas.activate', data: { text: expect.stringContaining('DAVIESS'), replaces: [idOf(alert)] } },
    { type: 'eas.cancel', data: { replaces: [alert, update].map(idOf) } },
  ]);
});

test('an Update that is kept off the air leaves the earlier warning standing, and so needs a person', async () => {
  const rig = await station();
  const alert = anAlert();
  const blocked = { info: { parameter: [pair('BLOCKCHANNEL', 'EAS')] } };
  const [update, ofNothingAired] = [anUpdate(alert, blocked), anUpdate(anAlert(), blocked)];
  await rig.relay(alert, update, ofNothingAired);
  expect(await rig.delivery(update)).toMatchObject({ state: 'skipped', needsPerson: true });
  expect(await rig.delivery(ofNothingAired)).toMatchObject({ state: 'skipped', needsPerson: false });
});

test('of two alerts with one header the first airs; the same text is skipped, and other text is held', async () => {
  const rig = await station();
  const first = anAlert();
  const [same, other] = [twinOf(first), twinOf(first, { instruction: 'Go north.' })];
  await rig.relay(first, same, other);
  expect(await rig.delivery(same)).toMatchObject({ state: 'skipped', reason: expect.stringContaining(idOf(first)) });
  expect(await rig.delivery(other)).toMatchObject({ state: 'held', reason: expect.stringContaining('other text') });
  expect(rig.sent()).toEqual([idOf(first)]);

  await rig.act('release', other);
  await rig.drain();
  expect(rig.sent()).toEqual([first, other].map(idOf));
});

test('of ten alerts with one header that are sent at the same moment, one airs', async () => {
  const rig = await station();
  const first = anAlert();
  await Promise.all([first, ...Array.from({ length: 9 }, () => twinOf(first))].map((alert) => rig.post(alert)));
  await rig.drain();
  await rig.later(15);
  expect(rig.sent()).toHaveLength(1);
  expect((await rig.get('/v1/alerts?delivery=skipped')).alerts).toHaveLength(9);
});

test.for([
  ['rejected', 422],
  ['still waiting', 503],
] as const)('an alert that was %s does not keep its header from another', async ([, status]) => {
  const rig = await station();
  const first = anAlert();
  const second = twinOf(first);
  rig.receivers.answer('radio', status);
  await rig.relay(first);
  rig.receivers.answer('radio', 204);
  await rig.relay(second);
  await rig.later(15);
  expect((await rig.delivery(second)).state).toBe('delivered');
  expect(rig.sent()).toEqual([first, second].map(idOf));
});

test('an alert that is held does not keep its header from one that is released', async () => {
  const rig = await station({ mode: 'approve' });
  const first = anAlert();
  const second = twinOf(first, { instruction: 'Go north.' });
  await rig.relay(first, second);
  await rig.act('release', second);
  await rig.drain();
  expect(rig.sent()).toEqual([idOf(second)]);
});

test('Must-Carry passes the filters on event and originator, and not the one on place', async () => {
  const picky = { match: { events: ['TOR'], areas: { same: ['021059'] } }, originators: ['WXR'] };
  const elsewhere = { name: 'elsewhere', match: { areas: { same: ['042003'] } } };
  const rig = await startRig({ destinations: [radio(picky), radio(elsewhere)] });
  const forced = anAlert({ info: { parameter: [pair('EAS-ORG', 'CIV'), pair('EAS-Must-Carry', 'TRUE')] } });
  await rig.relay(anAlert({ lasts: 30 }), forced);
  expect(rig.events('radio')).toMatchObject([{ data: { id: idOf(forced), mustCarry: true } }]);
  expect(rig.sent('elsewhere')).toEqual([]);
});

test("a station's Acks show on the alert that they reference, and end nothing", async () => {
  const rig = await startRig({ destinations: [radio()], clients: [{ name: 'wxyz', senders: ['eas@wxyz.example'] }] });
  const alert = anAlert();
  await rig.relay(alert);
  for (const note of ['Accepted:', 'Aired on: WXYZ/FM', 'Ignored: not our area']) {
    const ack = anAlert({ msgType: 'Ack', sender: 'eas@wxyz.example', references: referencing(alert), note, info: [] });
    expect((await rig.post(ack, 'wxyz')).status).toBe(202);
  }
  await rig.drain();
  expect(await rig.alert(alert)).toMatchObject({
    state: 'active',
    acknowledgements: [
      { from: 'wxyz', outcome: 'accepted' },
      { outcome: 'aired', detail: 'WXYZ/FM' },
      { outcome: 'ignored', detail: 'not our area' },
    ],
  });
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test("a station's Error is a refusal in whatever words, and the sender's own is none", async () => {
  const rig = await startRig({ destinations: [radio()], clients: [{ name: 'wxyz', senders: ['eas@wxyz.example'] }] });
  const alert = anAlert();
  await rig.relay(alert);
  const error = { msgType: 'Error', references: referencing(alert), note: 'Bad geocode', info: [] };
  await rig.post(anAlert({ ...error, sender: 'eas@wxyz.example' }), 'wxyz');
  await rig.post(anAlert(error));
  const { acknowledgements } = await rig.alert(alert);
  expect(
    Object.fromEntries(acknowledgements.map(({ sender, outcome, detail }) => [sender, [outcome, detail]])),
  ).toEqual({
    'eas@wxyz.example': ['rejected', 'Bad geocode'],
    [alert.sender]: [undefined, undefined],
  });
});

test('cancelling a skipped duplicate leaves its twin on the air, and says so', async () => {
  const rig = await station();
  const first = anAlert();
  const twin = twinOf(first);
  const cancel = aCancel(twin);
  await rig.relay(first, twin, cancel);
  expect(await rig.delivery(cancel)).toMatchObject({ reason: expect.stringContaining(idOf(first)), needsPerson: true });
});
