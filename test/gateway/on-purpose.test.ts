// Guarantee 6: the public is reached on purpose.
import { expect, test } from 'vitest';
import { aCancel, anAlert, pair } from '../support/alerts.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

const statesOf = ({ deliveries }) => Object.fromEntries(deliveries.map((each) => [each.destination, each.state]));
const blocking = (...channels: string[]) => ({
  info: { parameter: [pair('EAS-ORG', 'CIV'), ...channels.map((channel) => pair('BLOCKCHANNEL', channel))] },
});

test('approve holds an alert until an operator releases it', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  const { body } = await rig.post(alert);
  expect(body.deliveries).toMatchObject([
    { state: 'held', needsPerson: true, details: { header: expect.stringContaining('ZCZC-CIV-EVI-021059') } },
  ]);
  await rig.later(600);
  expect(rig.sent()).toEqual([]);

  await rig.act('release', alert);
  await rig.drain();
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('an alert that nobody releases ends when it expires, and still needs a person', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert);
  await rig.later(3601);
  const reason = 'expired while it was held';
  expect(await rig.delivery(alert)).toMatchObject({ state: 'skipped', reason, needsPerson: true });
  expect(rig.sent()).toEqual([]);
});

test('a held alert that is cancelled can no longer be released', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert, aCancel(alert));
  expect((await rig.act('release', alert)).status).toBe(409);
  await rig.later(60);
  expect(rig.sent()).toEqual([]);
});

test('dry-run prepares and shows, and sends nothing', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'dry-run' })] });
  const alert = anAlert();
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'skipped',
    reason: expect.stringContaining('dry run'),
    payload: { type: 'eas.activate' },
  });
  expect((await rig.act('retry', alert)).status).toBe(409);
  expect(rig.sent()).toEqual([]);
});

test.for(['Test', 'Exercise', 'System'] as const)('status %s reaches a webhook, and never EAS', async (status) => {
  const rig = await startRig({ destinations: [hook(), radio({ match: { status: [status] } })] });
  const alert = anAlert({ status });
  await rig.relay(alert);
  expect(await rig.delivery(alert, 'radio')).toMatchObject({
    state: 'skipped',
    reason: expect.stringContaining(status),
  });
  expect([rig.events('hook')[0].data.alert.status, rig.sent('radio')]).toEqual([status, []]);
});

test('a Draft is stored and goes nowhere', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const draft = anAlert({ status: 'Draft' });
  await rig.relay(draft);
  expect((await rig.alert(draft)).deliveries).toEqual([]);
  expect(rig.queues.requests).toEqual([]);
});

test.for([
  { scope: 'Restricted', restriction: 'Responders' },
  { scope: 'Private', addresses: 'duty@ema.example' },
] as const)('scope $scope goes only where a filter names it, and never to EAS', async (fields) => {
  const match = { scope: [fields.scope] };
  const rig = await startRig({ destinations: [hook(), hook({ name: 'inner', match }), radio({ match })] });
  const alert = anAlert(fields);
  await rig.relay(alert);
  expect(statesOf(await rig.alert(alert))).toEqual({ inner: 'delivered', radio: 'skipped' });
});

test('an alert never goes back to the system that it came from', async () => {
  const rig = await startRig({
    destinations: [hook({ name: 'state' }), hook({ name: 'partner', sameAs: ['their-gateway'] })],
    clients: [{ name: 'state' }, { name: 'their-gateway' }],
  });
  const [theirs, states] = [anAlert(), anAlert()];
  await rig.post(theirs, 'their-gateway');
  await rig.post(states, 'state');
  await rig.drain();
  expect([rig.sent('state'), rig.sent('partner')]).toEqual([[idOf(theirs)], [idOf(states)]]);
  expect((await rig.delivery(theirs, 'partner')).reason).toContain('never goes back');
});

test.for([['EAS'], ['NWEM', 'EAS'], ['eas', 'nwem']])(
  'BLOCKCHANNEL %s stops EAS with a reason, and a webhook gets the parameter as it is',
  async (channels) => {
    const rig = await startRig({ destinations: [hook(), radio()] });
    const alert = anAlert(blocking(...channels));
    await rig.relay(alert);
    const reason = expect.stringContaining('BLOCKCHANNEL');
    expect(await rig.delivery(alert, 'radio')).toMatchObject({ state: 'skipped', reason, needsPerson: false });
    expect(rig.sent('radio')).toEqual([]);
    expect(rig.events('hook')[0].data.alert.info[0].parameter).toEqual(alert.info[0].parameter);
  },
);

test("another channel's block does not stop EAS, and EAS's own does not stop a Cancel", async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert(blocking('CMAS', 'NWEM', 'PUBLIC'));
  await rig.relay(alert, aCancel(alert, blocking('EAS')));
  expect(rig.events().map(({ type }) => type)).toEqual(['eas.activate', 'eas.cancel']);
});
