import { expect, onTestFinished, test } from 'vitest';
import { formatTime, HOUR, MINUTE } from '../../../lib/cap/time.ts';
import { readAlert, verifyAlert } from '../../../lib/index.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { startIpawsSimulator } from '../../../local/simulators/ipaws/server.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, referencing } from '../../support/alerts.ts';
import { idOf, startRig } from '../../support/rig.ts';

const COG = await makeCogCredentials(120001);

async function startIpawsRig(settings = {}, { certificate, privateKey } = COG) {
  const simulator = await startIpawsSimulator({ now: () => rig.now() });
  onTestFinished(simulator.close);
  const url = `${simulator.url}/IPAWS_CAPService/IPAWS`;
  const login = { url, cogId: 120001, user: 'demo', certificate: { env: 'CRT' }, privateKey: { env: 'KEY' } };
  const rig = await startRig({
    destinations: [{ name: 'fema', type: 'ipaws', mode: 'live', ...login, ...settings }],
    env: { CRT: certificate, KEY: privateKey },
  });
  return {
    ...rig,
    setState: (state: object) => fetch(`${simulator.url}/_sim/state`, { method: 'PUT', body: JSON.stringify(state) }),
    posts: async () =>
      (await (await fetch(`${simulator.url}/_sim/posts`)).json()).map((post) => ({ ...post, ...readAlert(post.cap) })),
  };
}

const FOR_PHONES = [pair('WEAHandling', 'Imminent Threat'), pair('CMAMtext', 'Chlorine leak. Leave now.')];
const withParameters = (...parameter) => ({ info: { parameter: [pair('EAS-ORG', 'CIV'), ...parameter] } });
const blocking = (...channels: string[]) => channels.map((channel) => pair('BLOCKCHANNEL', channel));
const sentIn = (minutes: number) => ({ sent: formatTime(Date.now() + minutes * MINUTE, -300) });
const codesOf = ({ changes }) => changes.map(({ code }) => code);
const saying = (text: string) => expect.stringContaining(text);

test("an alert goes signed, with the profile's code and every county in its first area", async () => {
  const rig = await startIpawsRig();
  const { info } = withParameters(...FOR_PHONES);
  const alert = anAlert({ code: [], info: { ...info, area: [anArea('021059'), anArea('021101')] } });
  await rig.relay(alert);

  const [post] = await rig.posts();
  expect(post.alert).toMatchObject({ identifier: alert.identifier, sent: alert.sent, code: ['IPAWSv1.0'] });
  expect(post.alert.info[0].area[0].geocode.map(({ value }) => value)).toEqual(['021059', '021101']);
  expect((await verifyAlert(post.cap, { at: Date.now(), trust: [COG.certificate] })).status).toBe('trusted');
  const delivery = await rig.delivery(alert);
  expect(delivery).toMatchObject({ state: 'delivered', disseminated: true, needsPerson: false });
  expect([delivery.reason, delivery.details.CMAS]).toEqual([undefined, 'disseminated']);
  expect(codesOf(delivery)).toEqual(['ipaws.code-added', 'ipaws.areas-merged']);
});

test.for([
  [
    'phones only',
    [...FOR_PHONES, ...blocking('EAS', 'NWEM', 'PUBLIC')],
    {},
    'delivered',
    true,
    false,
    'not disseminated on NWEM',
  ],
  [
    'every channel blocked',
    blocking('EAS', 'NWEM', 'CMAS', 'PUBLIC'),
    {},
    'delivered',
    false,
    true,
    'not disseminated',
  ],
  ['one channel failing', FOR_PHONES, { failChannels: ['CMAS'] }, 'delivered', true, true, 'failed on WEA (615'],
  ['an event that the COG may not send', [], { eventCodes: ['CAE'] }, 'rejected', false, true, '215'],
  [
    'a reply that tells nothing',
    [],
    { stringReply: true },
    'unconfirmed',
    undefined,
    true,
    'neither taken nor refused',
  ],
] as const)('with %s, the delivery says what each channel did', async ([, parameters, state, ...expected]) => {
  const rig = await startIpawsRig();
  const alert = anAlert(withParameters(...parameters));
  await rig.setState(state);
  await rig.relay(alert);
  const delivery = await rig.delivery(alert);
  expect([delivery.state, delivery.disseminated, delivery.needsPerson, delivery.reason]).toEqual([
    ...expected.slice(0, 3),
    saying(expected[3] as string),
  ]);
  expect(Object.keys(delivery.details).sort()).toEqual(['CMAS', 'EAS', 'NWEM', 'PUBLIC', 'reply']);
});

test('after a lost reply, code 201 means that IPAWS has it; otherwise it is a refusal', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert();
  await rig.setState({ fault: 'drop-reply' });
  await rig.relay(alert);
  await rig.later(15);
  const delivery = await rig.delivery(alert);
  expect(delivery).toMatchObject({ state: 'delivered', reason: saying('unknown'), needsPerson: true, attempts: 2 });
  expect([delivery.disseminated, (await rig.posts()).length]).toEqual([undefined, 1]);

  const reused = anAlert({ identifier: alert.identifier, ...sentIn(1) });
  await rig.relay(reused);
  expect(await rig.delivery(reused)).toMatchObject({ state: 'rejected', reason: saying('201') });
});

test.for([-6, 20])('an alert whose sent is %i minutes off is rejected in the reply', async (minutes) => {
  const rig = await startIpawsRig();
  const { body } = await rig.post(anAlert(sentIn(minutes)));
  expect(body.deliveries).toMatchObject([{ state: 'rejected', reason: saying('five minutes'), needsPerson: true }]);
});

test('an alert from a clock that is a little fast waits for its window', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert(sentIn(7));
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', reason: saying('still to come') });
  await rig.later(180);
  expect((await rig.delivery(alert)).state).toBe('delivered');
});

test('an alert that is parked through an outage until its window closes has failed, and says why', async () => {
  const rig = await startIpawsRig();
  const alerts = Array.from({ length: 4 }, () => anAlert({ info: { severity: 'Minor', urgency: 'Expected' } }));
  await rig.setState({ fault: 'down' });
  await rig.relay(...alerts);
  await rig.later(320);
  const reason = saying('Last error');
  expect(await rig.delivery(alerts[3])).toMatchObject({
    state: 'failed',
    reasonCode: 'window-closed',
    reason,
    attempts: 0,
  });
});

test('alerts that wait for their window do not make IPAWS look down', async () => {
  const rig = await startIpawsRig();
  await rig.relay(anAlert(sentIn(7)), anAlert(sentIn(7)), anAlert(sentIn(7)));
  const routine = anAlert({ info: { severity: 'Minor', urgency: 'Expected' } });
  expect((await rig.get('/v1/destinations')).destinations[0].health).toBe('unknown');
  await rig.relay(routine);
  expect((await rig.delivery(routine)).state).toBe('delivered');
});

test.for([
  ['down', 'failed'],
  ['drop-reply', 'unconfirmed'],
])('with the fault %s, trying stops after five minutes, as %s, and retry cannot send it', async ([fault, state]) => {
  const rig = await startIpawsRig();
  const alert = anAlert();
  await rig.setState({ fault });
  await rig.relay(alert);
  await rig.setState({ fault: null });
  await rig.later(320);
  await rig.act('retry', alert);
  await rig.drain();
  expect(await rig.delivery(alert)).toMatchObject({
    state,
    reason: saying('five minutes'),
    needsPerson: true,
    attempts: 1,
  });
});

test('a held delivery shows its deadline, and is not sent after it', async () => {
  const rig = await startIpawsRig({ mode: 'approve' });
  const [prompt, late] = [anAlert(), anAlert()];
  await rig.relay(prompt, late);
  const deadline = new Date(Date.parse(late.sent) + 5 * MINUTE).toISOString();
  expect(await rig.delivery(late)).toMatchObject({ state: 'held', heldUntil: deadline, reason: saying(deadline) });
  await rig.act('release', prompt);
  await rig.drain();
  await rig.later(301);
  expect(await rig.delivery(late)).toMatchObject({
    state: 'skipped',
    reason: saying('held too long'),
    needsPerson: true,
  });
  expect((await rig.posts()).map(({ identifier }) => identifier)).toEqual([prompt.identifier]);
});

test('a chain follows what IPAWS has; with nothing there an Update is an Alert, and a Cancel is skipped', async () => {
  const rig = await startIpawsRig();
  const [tooOld, alsoTooOld] = [anAlert(sentIn(-10)), anAlert(sentIn(-10))];
  const update = anUpdate(tooOld);
  const needless = aCancel(alsoTooOld);
  await rig.relay(tooOld, alsoTooOld, update, aCancel([tooOld, update]), needless);
  expect((await rig.posts()).map(({ alert }) => [alert.msgType, alert.references])).toEqual([
    ['Alert', undefined],
    ['Cancel', referencing(update)],
  ]);
  expect(codesOf(await rig.delivery(update))).toEqual(['ipaws.update-as-alert']);
  expect(await rig.delivery(needless)).toMatchObject({ state: 'skipped', reason: saying('nothing to cancel') });
});

test('an Update of a message that IPAWS turns out not to have is posted again as an Alert', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert({ lasts: 2 });
  await rig.relay(alert);
  await rig.setState({ clockSkewSeconds: 180 });
  const update = anUpdate(alert);
  await rig.relay(update);
  const delivery = await rig.delivery(update);
  expect([delivery.state, codesOf(delivery)]).toEqual(['delivered', ['ipaws.update-as-alert']]);
  expect(readAlert(delivery.payload.cap).alert).toEqual((await rig.posts())[1].alert);
});

test.for([
  ['Cancel', aCancel],
  ['Update', anUpdate],
] as const)('a post that was lost on the way does not keep a later %s from the warning', async ([msgType, follow]) => {
  const rig = await startIpawsRig();
  const alert = anAlert();
  const lost = anUpdate(alert);
  await rig.relay(alert);
  const fema = rig.gateway.destinations.get('fema')!;
  const { send } = fema;
  fema.send = async () => ({ outcome: 'retry', reason: 'no answer', mayHaveArrived: true });
  await rig.relay(lost);
  fema.send = send;
  const later = follow(lost);
  await rig.relay(later);
  expect((await rig.posts()).at(-1).alert).toMatchObject({ msgType, references: referencing(alert) });
  expect(await rig.delivery(later)).toMatchObject({
    state: 'delivered',
    reasonCode: 'unnamed-warning',
    reason: expect.stringContaining(`does not name ${idOf(lost)}`),
    needsPerson: true,
  });
});

test('a successor needs nobody if it names a warning whose reply was lost', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.setState({ fault: 'drop-reply' });
  await rig.relay(alert);
  await rig.relay(cancel);
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'delivered', needsPerson: false });
});

test('a Cancel that waits for its warning to land holds up no later warning', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  const fema = rig.gateway.destinations.get('fema')!;
  const { send } = fema;
  fema.send = async () => ({ outcome: 'retry', reason: 'no answer', mayHaveArrived: true });
  await rig.relay(alert);
  fema.send = send;
  await rig.relay(cancel);
  const update = anUpdate(alert, { references: referencing(cancel) });
  await rig.relay(update);
  expect((await rig.posts()).map(({ identifier }) => identifier)).toEqual([update.identifier]);
  await rig.later(15);
  expect((await rig.delivery(cancel)).state).toBe('skipped');
});

test.for([
  ['lands', ['Alert', 'Cancel'], 'delivered'],
  ['never lands', [], 'rejected'],
] as const)(
  'a Cancel that is refused while its warning is in doubt is tried again: that %s',
  async ([fate, posted, state]) => {
    const rig = await startIpawsRig();
    const alert = anAlert();
    const cancel = aCancel(alert);
    const fema = rig.gateway.destinations.get('fema')!;
    const { send } = fema;
    let land;
    fema.send = async (payload, attempt) => {
      land = () => send(payload, { ...attempt, signal: AbortSignal.timeout(20_000) });
      return { outcome: 'retry', reason: 'no answer', mayHaveArrived: true };
    };
    await rig.relay(alert);
    fema.send = send;
    await rig.relay(cancel);
    expect(await rig.delivery(cancel)).toMatchObject({
      state: 'pending',
      reason: expect.stringMatching(/may still land.*307/),
    });

    if (fate === 'lands') await land();
    await rig.later(90);
    expect((await rig.posts()).map((post) => post.alert.msgType)).toEqual(posted);
    expect(await rig.delivery(cancel)).toMatchObject({ state, needsPerson: state === 'rejected' });
  },
);

test('a Test never goes to IPAWS as Public', async () => {
  const rig = await startIpawsRig();
  const alert = anAlert({ status: 'Test' });
  await rig.relay(alert);
  expect([(await rig.delivery(alert)).state, await rig.posts()]).toEqual(['skipped', []]);
});

test.for([
  [90, {}, {}, 'ok', 'ok certificate, ok login, ok authority'],
  [29, {}, {}, 'ok', 'notice certificate, ok login, ok authority'],
  [-0.5, {}, {}, 'failing', 'problem certificate'],
  [90, { cogId: 999 }, {}, 'failing', 'problem certificate'],
  [90, {}, { enabled: false }, 'failing', 'ok certificate, ok login, problem authority'],
  [90, {}, { fault: 'down' }, 'failing', 'ok certificate, problem connection'],
] as const)(
  'the check of a certificate with %d days left, %j and %j',
  async ([days, settings, state, health, said]) => {
    const validTo = Math.floor((Date.now() + days * 24 * HOUR) / 1000) * 1000;
    const rig = await startIpawsRig(settings, await makeCogCredentials(120001, { validTo }));
    await rig.setState(state);
    await rig.check();
    const [destination] = (await rig.get('/v1/destinations')).destinations;
    expect(destination.check.results.map(({ level, subject }) => `${level} ${subject}`).join(', ')).toBe(
      `ok secret, ${said}`,
    );
    expect([destination.health, Date.parse(destination.check.certificateExpiresAt)]).toEqual([health, validTo]);
    expect(await rig.posts()).toEqual([]);
  },
);
