// A recipient takes an alert, and then says in a CAP Error that it did not use it.
import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { dropConnection } from '../support/receivers.ts';
import { hook, idOf, radio, startRig, type Rig } from '../support/rig.ts';

const anError = (alert) =>
  aCancel(alert, { msgType: 'Error', sender: 'desk@wxyz.example', note: 'Rejected: no audio' });
const needingAPerson = async (rig: Rig, alert) =>
  (await rig.alert(alert)).deliveries.filter(({ needsPerson }) => needsPerson).map(({ destination }) => destination);

test("a station's Error makes its delivery need a person, until it is marked as seen", async () => {
  const rig = await startRig({ destinations: [radio(), hook()] });
  const alert = anAlert();
  const error = anError(alert);
  await rig.relay(alert, error);
  expect(await needingAPerson(rig, alert)).toEqual(['radio']);
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'delivered',
    reasonCode: 'recipient-error',
    reason: expect.stringContaining('Rejected: no audio'),
  });
  expect((await rig.get('/v1/alerts?needsPerson=true')).alerts.map(({ id }) => id)).toEqual([idOf(alert)]);

  expect((await rig.act('discard', alert)).body).toMatchObject({ state: 'delivered', needsPerson: false });
  // An answer to the Error has the Error routed again. Only a new Error is a new problem.
  await rig.relay(aCancel(error, { msgType: 'Ack' }));
  await rig.post(error);
  await rig.later(60);
  expect((await rig.get('/v1/alerts?needsPerson=true')).alerts).toEqual([]);
  await rig.relay(anError(alert));
  expect(await needingAPerson(rig, alert)).toEqual(['radio']);
});

test.for([
  ['wxyz', ['second'], false],
  ['eoc', ['radio', 'second'], true],
] as const)('an Error from the client %s is laid to %j', async ([client, flagged, isUncertain]) => {
  const destinations = [radio(), radio({ name: 'second', sameAs: ['wxyz'] }), hook()];
  const rig = await startRig({ destinations, clients: [{ name: 'wxyz' }] });
  const alert = anAlert();
  await rig.relay(alert);
  await rig.post(anError(alert), client);
  expect(await needingAPerson(rig, alert)).toEqual(flagged);
  expect((await rig.delivery(alert, 'second')).reason.includes('cannot tell')).toBe(isUncertain);
});

test('an Error that comes before the send has been recorded is not lost, and nothing is sent twice', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  const arrival = rig.receivers.holdNext('radio');
  const sending = rig.relay(alert);
  const answer = await arrival;
  await rig.post(anError(alert));
  answer();
  await sending;
  await rig.later(60);
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'delivered',
    reasonCode: 'recipient-error',
    needsPerson: true,
    attempts: 1,
  });
});

test.for(['before', 'after'])('an Error shows on a send in doubt that was superseded %s it', async (order) => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  rig.receivers.answer('radio', dropConnection);
  await rig.relay(alert);
  rig.receivers.answer('radio', 204);
  const later = [anUpdate(alert), anError(alert)];
  for (const message of order === 'before' ? later : later.reverse()) await rig.post(message);
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'skipped',
    reasonCode: 'recipient-error',
    needsPerson: true,
  });
});
