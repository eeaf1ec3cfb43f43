import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate, pair } from '../../support/alerts.ts';
import { startDmOpenRig, type DmOpenRig } from '../../support/dm-open.ts';
import { idOf } from '../../support/rig.ts';

const NAMES = [
  ['a plain identifier', {}],
  ['a colon in its identifier', { identifier: 'urn:oid:2.49.0.1' }],
  ['a colon in its sender', { sender: 'https://ema.example' }],
] as const;
const timesCalled = (rig: DmOpenRig, method: string) => rig.wire.calls.filter((each) => each === method).length;
const spoilNextPost = (rig: DmOpenRig, fate: 'lost' | 'unanswered') => {
  const spoilt = timesCalled(rig, 'postNWEM') + 1;
  rig.wire.fate = (method) => (method === 'postNWEM' && timesCalled(rig, method) === spoilt ? fate : undefined);
};

test.for(NAMES.flatMap((name) => [-600, 0, 600].map((skew) => [name[0], skew, name[1]] as const)))(
  'with %s and a clock %i s off, a lost reply and an outage leave it posted once and relayed once',
  async ([, clockSkewSeconds, fields]) => {
    const rig = await startDmOpenRig();
    const [ours, theirs] = [anAlert(fields), anAlert({ sender: 'fire@city.example' })];
    await rig.setState({ clockSkewSeconds, fault: 'drop-reply' });
    await rig.poll();
    await rig.relay(ours);
    await rig.poll();
    await rig.neighbourPosts(theirs);
    await rig.setState({ fault: 'down' });
    await rig.later(900);
    await rig.poll();
    expect((await rig.delivery(ours)).state).toBe('pending');

    await rig.setState({ fault: null });
    await rig.later(900);
    await rig.poll();
    await rig.poll();
    expect(await rig.delivery(ours)).toMatchObject({ state: 'delivered', disseminated: true, needsPerson: false });
    expect([timesCalled(rig, 'postNWEM'), (await rig.posts()).length]).toEqual([1, 1]);
    expect(rig.sent('hook')).toEqual([ours, theirs].map(idOf));
    expect(await rig.source()).toMatchObject({ health: 'ok', setAside: [] });
  },
);

test.for(NAMES)('with %s, a post that never arrived is looked for and then made again', async ([, fields]) => {
  const rig = await startDmOpenRig();
  const alert = anAlert(fields);
  spoilNextPost(rig, 'lost');
  await rig.relay(alert);
  rig.wire.calls.length = 0;
  rig.wire.fate = () => undefined;
  await rig.later(15);
  expect(rig.wire.calls.slice(0, rig.wire.calls.indexOf('postNWEM')).join()).toContain('getAlert');
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', attempts: 2 });
  expect(await rig.posts()).toHaveLength(1);
});

test('a post that lands after it was looked for gets a duplicate fault, and is delivered', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  await rig.setState({ fault: 'drop-reply' });
  await rig.relay(alert);
  const notYet = (reply: string) => reply.replace(/<(getAlertReturn)\b[^]*<\/\1>/, '');
  rig.wire.fate = (method) => (method === 'getAlert' && timesCalled(rig, method) === 1 ? notYet : undefined);
  await rig.later(15);
  expect([timesCalled(rig, 'postNWEM'), (await rig.posts()).length]).toEqual([2, 1]);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', disseminated: true, needsPerson: false });
});

test.for(NAMES)('with %s, a duplicate fault about another alert is rejected', async ([, fields]) => {
  const rig = await startDmOpenRig();
  const first = anAlert({ ...fields, sent: '2099-01-01T00:00:00-06:00' });
  const reused = anAlert({ sender: first.sender, identifier: first.identifier });
  await rig.relay(first, reused);
  const reason = expect.stringContaining('another alert');
  expect(await rig.delivery(reused)).toMatchObject({ state: 'rejected', reason, needsPerson: true });
});

test('our very NWEM, posted by somebody else, is not taken to have been broadcast', async () => {
  const [other, rig] = [await startDmOpenRig(), await startDmOpenRig()];
  const alert = anAlert();
  await other.relay(alert);
  await rig.neighbourPosts((await other.posts())[0].alert);
  await rig.relay(alert);
  const delivery = await rig.delivery(alert);
  expect([delivery.state, delivery.needsPerson, delivery.disseminated]).toEqual(['delivered', true, undefined]);
});

test('a worker that posted and then died is followed by one that looks first', async () => {
  const rig = await startDmOpenRig({ destinations: [] });
  const alert = anAlert();
  rig.table.fate = ({ action }) => (action === 'PutItem' && timesCalled(rig, 'postNWEM') > 0 ? 'before' : undefined);
  await rig.relay(alert);
  rig.table.mend();
  await rig.later(60);
  expect([(await rig.delivery(alert)).state, timesCalled(rig, 'postNWEM')]).toEqual(['delivered', 1]);
});

test.for([
  ['unanswered', null, 'delivered'],
  ['lost', null, 'failed'],
  ['unanswered', 'down', 'unconfirmed'],
] as const)('a post that was %s, with the server %s when the alert expires, ends %s', async ([fate, fault, state]) => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  spoilNextPost(rig, fate);
  await rig.relay(alert);
  await rig.setState({ fault });
  await rig.later(3601);
  expect([(await rig.delivery(alert)).state, timesCalled(rig, 'postNWEM')]).toEqual([state, 1]);
});

test.for([
  ['unanswered', anUpdate, ['Alert', 'Update'], 'delivered'],
  ['unanswered', aCancel, ['Alert', 'Cancel'], 'delivered'],
  ['lost', anUpdate, ['Alert'], 'skipped'],
  ['lost', aCancel, [], 'skipped'],
] as const)(
  'the successor of a post that was %s goes by what the server has (%#)',
  async ([fate, follow, posted, state]) => {
    const rig = await startDmOpenRig();
    const alert = anAlert();
    const successor = follow(alert);
    spoilNextPost(rig, fate);
    await rig.relay(alert);
    rig.skip(91);
    await rig.relay(successor);
    expect((await rig.posts()).map((post) => post.alert.msgType)).toEqual(posted);
    expect(await rig.delivery(alert)).toMatchObject({ state, reason: expect.not.stringContaining('may have arrived') });
    expect((await rig.delivery(successor)).needsPerson).toBe(false);
  },
);

test('a post that was taken is delivered even if it cannot be read back', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  rig.wire.fate = (method) => (method === 'getAlert' ? 'lost' : undefined);
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', reason: expect.stringContaining('read back') });
});

const ofEvent = (code: string, options = {}) => anAlert({ ...options, info: { eventCode: [pair('SAME', code)] } });
const eventsPosted = async (rig: DmOpenRig) =>
  (await rig.posts()).map(({ alert }) => `${alert.status} ${alert.msgType} ${alert.info[0].eventCode[0].value}`);

test("after an outage, Appendix C's priorities hold, whichever delivery is tried first", async () => {
  const rig = await startDmOpenRig({ destinations: [] });
  const earlier = ofEvent('ADR');
  await rig.relay(earlier);
  await rig.setState({ fault: 'down' });
  const drill = ofEvent('EVI', { status: 'Exercise' });
  await rig.relay(drill, ofEvent('ADR'), ofEvent('TOE'), ofEvent('EVI'), aCancel(earlier));
  for (let round = 0; round < 5; round++) await rig.later(70);

  await rig.setState({ fault: null });
  await rig.act('retry', drill);
  await rig.drain();
  for (let round = 0; round < 4; round++) await rig.later(15);
  const [, ...posted] = await eventsPosted(rig);
  expect(posted.slice(0, 2).sort()).toEqual(['Actual Alert EVI', 'Actual Cancel ADR']);
  expect(posted.slice(2)).toEqual(['Actual Alert TOE', 'Actual Alert ADR', 'Exercise Alert EVI']);
});

test('an urgent alert that fails for a reason of its own holds up no other', async () => {
  const rig = await startDmOpenRig({ destinations: [] });
  spoilNextPost(rig, 'lost');
  await rig.relay(ofEvent('EVI'), ofEvent('ADR'));
  expect(await eventsPosted(rig)).toEqual(['Actual Alert ADR']);
});

test('a warning that was taken and not broadcast cannot be retried into looking as if it had been', async () => {
  const rig = await startDmOpenRig({ nws: { mode: 'approve' } });
  const alert = anAlert();
  await rig.setState({ mode: 'Training', fault: 'drop-reply' });
  await rig.relay(alert);
  await rig.setState({ fault: 'down' });
  await rig.later(15);
  await rig.setState({ mode: 'Active', fault: null });
  await rig.later(15);
  expect((await rig.act('retry', alert)).body.detail).toContain('issue it anew');
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', disseminated: false, needsPerson: true });
});

test('a look-up that keeps failing stops no Cancel, no other alert, and at last not the alert itself', async () => {
  const rig = await startDmOpenRig({ destinations: [] });
  const [cancelled, lost] = [ofEvent('EVI', { identifier: 'a:1' }), ofEvent('CEM', { identifier: 'a:2' })];
  const fates = ['unanswered', undefined, 'lost'] as const;
  rig.wire.fate = (method) =>
    method === 'postNWEM' ? fates[timesCalled(rig, method) - 1] : method.startsWith('getAlerts') ? 'lost' : undefined;
  await rig.relay(cancelled, aCancel(cancelled), lost);
  await rig.later(15);
  await rig.relay(ofEvent('CAE'));
  for (let round = 0; round < 2; round++) await rig.later(20);
  expect(await eventsPosted(rig)).toEqual([
    'Actual Alert EVI',
    'Actual Cancel EVI',
    'Actual Alert CAE',
    'Actual Alert CEM',
  ]);
});

test("our own post is known even if the server's copy differs, so its Cancel follows", async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  await rig.setState({ fault: 'drop-reply' });
  rig.wire.fate = (method) =>
    method === 'getAlert' ? (xml) => xml.replace('Immediate Evac', 'IMMEDIATE EVAC') : undefined;
  await rig.relay(alert, aCancel(alert));
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'delivered',
    reason: expect.stringContaining('differs'),
    needsPerson: true,
  });
  expect(await eventsPosted(rig)).toEqual(['Actual Alert EVI', 'Actual Cancel EVI']);
});

test.for([
  ['lands', ['Actual Alert EVI', 'Actual Cancel EVI'], 'delivered'],
  ['never lands', [], 'rejected'],
] as const)(
  'a Cancel that is refused while its warning is in doubt is tried again: that %s',
  async ([fate, posted, state]) => {
    const rig = await startDmOpenRig();
    const alert = anAlert();
    const cancel = aCancel(alert);
    spoilNextPost(rig, 'lost');
    await rig.relay(alert);
    rig.wire.fate = (method) => (method === 'getAlert' ? 'lost' : undefined);
    await rig.relay(cancel);
    expect(await rig.delivery(cancel)).toMatchObject({
      state: 'pending',
      reason: expect.stringMatching(/may still land.*references no earlier NWEM/),
    });

    const attempt = { now: rig.now(), receivedAt: rig.now(), signal: AbortSignal.timeout(20_000) };
    if (fate === 'lands') await rig.gateway.destinations.get('nws')!.send((await rig.delivery(alert)).payload, attempt);
    await rig.later(90);
    expect(await eventsPosted(rig)).toEqual(posted);
    expect(await rig.delivery(cancel)).toMatchObject({ state, needsPerson: state === 'rejected' });
  },
);

test('a Cancel waits for a post that may yet land, and an Update does not', async () => {
  const rig = await startDmOpenRig();
  const [late, lost] = [anAlert(), anAlert()];
  for (const alert of [late, lost]) {
    spoilNextPost(rig, 'lost');
    await rig.relay(alert);
  }
  const cancel = aCancel(late);
  const update = anUpdate(lost);
  await rig.relay(cancel, update);
  expect(await rig.delivery(update)).toMatchObject({
    state: 'delivered',
    reason: expect.stringContaining(`does not name ${idOf(lost)}`),
    needsPerson: true,
  });
  expect(await rig.delivery(cancel)).toMatchObject({
    state: 'pending',
    reason: expect.stringContaining('may still land'),
  });
  expect(await eventsPosted(rig)).toEqual(['Actual Alert EVI']);

  const payload = (await rig.delivery(late)).payload;
  const attempt = { now: rig.now(), receivedAt: rig.now(), signal: AbortSignal.timeout(20_000) };
  await rig.gateway.destinations.get('nws')!.send(payload, attempt);
  await rig.later(15);
  expect((await eventsPosted(rig)).slice(1)).toEqual(['Actual Alert EVI', 'Actual Cancel EVI']);
});
