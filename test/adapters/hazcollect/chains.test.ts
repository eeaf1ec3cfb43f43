import { expect, test } from 'vitest';
import { aCancel, anAlert, anArea, anUpdate, findingsOf, pair, referencing } from '../../support/alerts.ts';
import { startDmOpenRig, type DmOpenRig } from '../../support/dm-open.ts';

const typesPosted = async (rig: DmOpenRig) => (await rig.posts()).map(({ alert }) => alert.msgType);
const anError = (alert, options = {}) =>
  aCancel(alert, { msgType: 'Error', note: 'The school is closed.', ...options });

test('an Update and a Cancel with no info reference the NWEMs that went before', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  const update = anUpdate(alert);
  await rig.relay(alert, update, aCancel(update));
  const posts = await rig.posts();
  expect(posts.map((post) => post.alert.references)).toEqual([
    undefined,
    referencing(alert),
    referencing(alert, update),
  ]);
  expect(posts[2].text).toMatch(/KYC059[^]*CANCELLED/);
  expect(posts.flatMap(({ cap }) => findingsOf(cap, 'nwem'))).toEqual([]);
});

test.for([
  ['never went out', { info: { parameter: [pair('BLOCKCHANNEL', 'NWEM')] } }, {}, 0],
  ['has expired', { lasts: 15 }, {}, 1000],
  ["has expired by the server's clock alone", { lasts: 15 }, { clockSkewSeconds: 600 }, 400],
  ['was a test', { status: 'Test' }, {}, 0],
] as const)(
  'where the NWEM %s, an Update goes as an Alert and a Cancel is skipped',
  async ([, options, state, seconds]) => {
    const rig = await startDmOpenRig();
    const [first, second] = [anAlert(options), anAlert(options)];
    await rig.relay(first, second);
    const before = await typesPosted(rig);
    await rig.setState(state);
    rig.skip(seconds);
    const [update, cancel] = [anUpdate(first), aCancel(second)];
    await rig.relay(update, cancel);

    expect(await typesPosted(rig)).toEqual([...before, 'Alert']);
    expect((await rig.delivery(update)).changes.map(({ code }) => code)).toContain('nwem.update-as-alert');
    expect(await rig.delivery(cancel)).toMatchObject({
      state: 'skipped',
      reason: expect.stringContaining('no unexpired'),
    });
  },
);

test('an Update that follows a Cancel starts afresh, as an Alert', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.relay(alert, cancel, anUpdate(cancel));
  expect(await typesPosted(rig)).toEqual(['Alert', 'Cancel', 'Alert']);
});

test("the sender's Error is a correction; a station's Error, and an Ack, are not broadcast", async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  const fromAStation = anError(alert, { sender: 'eas@wxyz.example', note: 'Rejected: bad audio' });
  await rig.relay(alert, fromAStation, aCancel(alert, { msgType: 'Ack' }), anError(alert));
  expect(await typesPosted(rig)).toEqual(['Alert', 'Error']);
  expect((await rig.delivery(fromAStation)).reason).toContain("another sender's answer");
  expect((await rig.alert(alert)).state).toBe('active');
});

test('a correction waits for the alert that it corrects', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  await rig.setState({ fault: 'down' });
  await rig.relay(alert, anError(alert));
  await rig.setState({ fault: null });
  for (let round = 0; round < 2; round++) await rig.later(15);
  expect(await typesPosted(rig)).toEqual(['Alert', 'Error']);
});

test('approve lets a Cancel through only if its warning reached the public', async () => {
  const rig = await startDmOpenRig({ nws: { mode: 'approve' } });
  const [unheard, heard] = [anAlert(), anAlert()];
  await rig.setState({ mode: 'Training' });
  await rig.relay(unheard);
  await rig.setState({ mode: 'Active' });
  await rig.relay(heard);
  await rig.act('release', heard);
  await rig.drain();

  const cancels = [aCancel(unheard), aCancel(heard)];
  await rig.relay(...cancels);
  expect(await Promise.all(cancels.map(async (cancel) => (await rig.delivery(cancel)).state))).toEqual([
    'held',
    'delivered',
  ]);
});

test('a correction of a warning that has been cancelled is not broadcast', async () => {
  const rig = await startDmOpenRig();
  const alert = anAlert();
  await rig.relay(alert, aCancel(alert), anError(alert));
  expect(await typesPosted(rig)).toEqual(['Alert', 'Cancel']);
});

test('counties can be cancelled one after another', async () => {
  const rig = await startDmOpenRig();
  const within = (...codes: string[]) => ({ info: { area: [anArea(...codes)] } });
  const alert = anAlert(within('021059', '021101'));
  const first = aCancel(alert, within('021059'));
  await rig.relay(alert, first, aCancel([alert, first], within('021101')));
  expect((await rig.posts()).map(({ text }) => /KYC[\d-]{4,8}/.exec(text)![0].slice(0, 6))).toEqual([
    'KYC059',
    'KYC059',
    'KYC101',
  ]);
});

test('a drill does not get past the filter by updating a test', async () => {
  const rig = await startDmOpenRig({ nws: { match: { status: ['Actual', 'Test'] } } });
  const test = anAlert({ status: 'Test' });
  const drill = anUpdate(test, { status: 'Exercise' });
  await rig.relay(test, drill);
  expect([await typesPosted(rig), (await rig.delivery(drill)).state]).toEqual([['Alert'], 'skipped']);
});
