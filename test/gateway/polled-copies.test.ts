// What guarantees 2, 3 and 6 say of polled alerts.
import { expect, test } from 'vitest';
import { aCancel, anAlert, xmlOf } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { hook, idOf, radio } from '../support/rig.ts';

const statesOf = ({ deliveries }) => Object.fromEntries(deliveries.map((each) => [each.destination, each.state]));
const reworded = (alert, instruction: string) => ({ ...alert, info: [{ ...alert.info[0], instruction }] });

test('a polled alert goes to no channel unless match.from names its source, and never back to DM-OPEN', async () => {
  const match = { from: ['open'] };
  const rig = await startDmOpenRig({
    nws: { match },
    destinations: [hook(), radio(), radio({ name: 'relay', match })],
  });
  const alert = anAlert();
  await rig.neighbourPosts(alert);
  await rig.poll();
  expect(statesOf(await rig.alert(alert))).toEqual({ hook: 'delivered', relay: 'delivered', nws: 'skipped' });
  expect(rig.wire.calls).not.toContain('postNWEM');
});

test('our own adapted post is a duplicate when it comes back, even before the post has been answered', async () => {
  const rig = await startDmOpenRig();
  const polls = [];
  rig.wire.fate = async (method) => void (method === 'getAlert' && polls.push(await rig.poll()));
  await rig.relay(anAlert());
  expect(polls).toMatchObject([{ poll: { accepted: 0, duplicates: 1, setAside: 0 } }]);
  expect(rig.sent('hook')).toHaveLength(1);
});

test("another's version of a posted alert is a conflict: it is set aside, and the first is kept", async () => {
  const rig = await startDmOpenRig({ nws: null });
  const alert = anAlert();
  await rig.relay(alert);
  await rig.neighbourPosts(reworded(alert, 'Stay where you are.'));
  await rig.poll();
  expect((await rig.source()).setAside[0].detail).toContain('/alert/info[1]/instruction');
  expect((await rig.alert(alert)).alert).toEqual(alert);
});

test.for([
  ['the same', (alert) => alert],
  ['other', (alert) => reworded(alert, 'Stay where you are.')],
] as const)("a polled copy with %s words does not keep a client's alert from the channels", async ([, copyOf]) => {
  const rig = await startDmOpenRig({ nws: null, destinations: [hook(), radio()] });
  const alert = anAlert();
  await rig.neighbourPosts(copyOf(alert));
  await rig.poll();
  const replies = await Promise.all([1, 2, 3].map(() => rig.post(alert)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 202]);
  await rig.drain();

  expect(rig.events('radio')).toMatchObject([{ data: { text: expect.stringContaining('Go south') } }]);
  expect(rig.sent('hook')).toEqual([idOf(alert)]);
  expect(await rig.alert(alert)).toMatchObject({ from: 'eoc', alert, findings: [{ code: 'gateway.polled-first' }] });
  const original = async (query = '') =>
    (await rig.request('GET', `/v1/alerts/${idOf(alert)}/cap${query}`)).bytes.toString();
  expect([await original(), await original('?copy=polled')]).toEqual([
    xmlOf(alert),
    expect.stringContaining('cap:1.1'),
  ]);

  await rig.request('POST', '/v1/sources/open/backfill?since=2020-01-01T00:00:00Z');
  expect((await rig.poll()).backfill).toMatchObject({ duplicates: 1, setAside: 0 });
  expect((await rig.post(reworded(alert, 'Go north.'))).status).toBe(409);
});

test("an approval of the polled copy's words is not one of the client's", async () => {
  const rig = await startDmOpenRig({ nws: null, destinations: [hook({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.neighbourPosts(reworded(alert, 'Stay where you are.'));
  await rig.poll();
  await rig.act('release', alert);
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'held', payload: { data: { alert } } });
});

test("a polled copy of a client's Cancel does not keep it from the station", async () => {
  const rig = await startDmOpenRig({ nws: null, open: { authoritative: true }, destinations: [radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.relay(alert);
  await rig.neighbourPosts(cancel);
  await rig.poll();
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'skipped', needsPerson: true });
  await rig.relay(cancel);
  expect(rig.events().map(({ type }) => type)).toEqual(['eas.activate', 'eas.cancel']);
});

test("a client's Cancel still holds when its alert takes a polled copy's place", async () => {
  const rig = await startDmOpenRig({ nws: null, destinations: [radio()] });
  const alert = anAlert();
  await rig.neighbourPosts(alert);
  await rig.poll();
  await rig.relay(aCancel(alert), alert);
  expect([(await rig.alert(alert)).state, rig.sent()]).toEqual(['cancelled', []]);
});

test.for([
  [false, ['active', 'active', 'cancelled']],
  [true, ['cancelled', 'cancelled', 'cancelled']],
] as const)(
  "a source ends a client's or another sender's alert only if authoritative (%s)",
  async ([authoritative, states]) => {
    const rig = await startDmOpenRig({ nws: null, open: { authoritative } });
    const alerts = [anAlert(), anAlert({ sender: 'fire@city.example' }), anAlert()];
    await rig.relay(alerts[0]);
    await rig.neighbourPosts(alerts[1], alerts[2], aCancel(alerts));
    await rig.poll();
    expect(await Promise.all(alerts.map(async (alert) => (await rig.alert(alert)).state))).toEqual(states);
  },
);

test('a destination that has had the Cancel of a polled copy is not then sent the alert', async () => {
  const rig = await startDmOpenRig({ nws: null, destinations: [hook(), radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.neighbourPosts(cancel, alert);
  await rig.poll();
  await rig.relay(alert);
  expect(rig.sent('hook')).toEqual([idOf(cancel)]);
  expect(await rig.delivery(alert, 'radio')).toMatchObject({
    state: 'delivered',
    reason: expect.stringContaining(idOf(cancel)),
  });
});
