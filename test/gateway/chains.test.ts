// Guarantee 3: an Update or a Cancel supersedes what it references, and its ancestors.
import { expect, test } from 'vitest';
import { formatTime, instantOf, MINUTE } from '../../lib/cap/time.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, referencing } from '../support/alerts.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

const minutesAgo = (minutes: number) => formatTime(Date.now() - minutes * MINUTE, -300);
const codesOf = ({ findings }) => findings.map(({ code }) => code);

test('a Cancel that names only the Update ends the Alert too', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const update = anUpdate(alert);
  const cancel = aCancel(update);
  await rig.relay(alert, update);
  expect(await rig.alert(alert)).toMatchObject({ state: 'superseded', endedBy: idOf(update) });
  expect((await rig.alert(update)).state).toBe('active');

  await rig.relay(cancel);
  const chain = [alert, update, cancel].map(idOf);
  for (const each of [alert, update, cancel])
    expect(await rig.alert(each)).toMatchObject({ state: 'cancelled', chain });
  expect(rig.events().map(({ type }) => type)).toEqual(['cap.alert', 'cap.update', 'cap.cancel']);
});

test('a chain can branch: cancelling some counties leaves the Update for the rest in force', async () => {
  const rig = await startRig();
  const alert = anAlert({ info: { area: [anArea('021059', '021101')] } });
  const update = anUpdate(alert, { info: { area: [anArea('021059')] } });
  const cancel = aCancel(alert, { info: { area: [anArea('021101')] } });
  for (const each of [alert, update, cancel]) await rig.post(each);
  await rig.drain();
  expect((await rig.alert(update)).state).toBe('active');
  expect(rig.sent().sort()).toEqual([update, cancel].map(idOf).sort());
});

test('a reference may give its time in another offset', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(alert, aCancel({ ...alert, sent: formatTime(instantOf(alert.sent), 60) }));
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test("the ids in the NWS's expiredReferences join the chain", async () => {
  const rig = await startRig();
  const [older, newer] = [anAlert(), anAlert()];
  await rig.relay(
    older,
    newer,
    anUpdate(newer, { info: { parameter: [pair('expiredReferences', referencing(older))] } }),
  );
  expect((await rig.alert(older)).state).toBe('superseded');
});

test('an Alert that cites another does nothing to it', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(alert, anAlert({ references: referencing(alert) }));
  expect((await rig.alert(alert)).state).toBe('active');
});

test("a client may end another sender's alert only if it may post as that sender", async () => {
  const sender = 'alerts@other.example';
  const clients = [
    { name: 'other', senders: [sender] },
    { name: 'state', senders: [sender, 'alerts@ema.example'] },
  ];
  const rig = await startRig({ clients, destinations: [radio()] });
  const alert = anAlert();
  await rig.relay(alert);
  const { status, body } = await rig.post(aCancel(alert, { sender }), 'other');
  await rig.drain();
  expect([status, codesOf(body)]).toEqual([202, ['chain.not-linked']]);
  expect(await rig.alert(alert)).toMatchObject({ state: 'active', chain: [idOf(alert)] });
  expect(rig.sent()).toEqual([idOf(alert)]);

  await rig.post(aCancel(alert, { sender }), 'state');
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test('nobody gains authority over an alert by cancelling their own Ack of it', async () => {
  const sender = 'station@radio.example';
  const rig = await startRig({ clients: [{ name: 'station', senders: [sender] }] });
  const alert = anAlert();
  const ack = aCancel(alert, { sender, msgType: 'Ack' });
  await rig.relay(alert);
  for (const each of [ack, aCancel(ack, { sender })]) expect((await rig.post(each, 'station')).status).toBe(202);
  expect((await rig.alert(alert)).state).toBe('active');
});

test.for([
  ['Test', 'Actual', 'active'],
  ['Exercise', 'Actual', 'active'],
  ['Draft', 'Actual', 'active'],
  ['Draft', 'Draft', 'active'],
  ['Test', 'Test', 'cancelled'],
  ['Actual', 'Test', 'cancelled'],
] as const)('a %s Cancel leaves a %s alert %s, whichever comes first', async ([ofCancel, ofAlert, state]) => {
  const rig = await startRig();
  for (const cancelFirst of [false, true]) {
    const alert = anAlert({ status: ofAlert, note: 'A note' });
    const cancel = aCancel(alert, { status: ofCancel, note: 'A note' });
    await rig.relay(...(cancelFirst ? [cancel, alert] : [alert, cancel]));
    expect((await rig.alert(alert)).state).toBe(state);
    expect(codesOf(await rig.alert(cancel))).toEqual(state === 'active' ? ['chain.not-linked'] : []);
  }
});

test('an Alert that arrives after its Cancel is stored and never sent', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.relay(cancel);
  expect(codesOf(await rig.alert(cancel))).toEqual(['chain.not-received']);
  const skipped = { state: 'skipped', reason: `cancelled by ${idOf(cancel)} before it went out` };
  expect((await rig.post(alert)).body.deliveries).toMatchObject([skipped, skipped]);
  await rig.later(60);
  expect([rig.sent('hook'), rig.sent('radio')]).toEqual([[idOf(cancel)], []]);
  expect(codesOf(await rig.alert(cancel))).toEqual([]);
});

test('a successor goes wherever an ancestor matched, and nowhere else', async () => {
  const destinations = [hook({ match: { events: ['EVI'] } }), hook({ name: 'fires', match: { events: ['FRW'] } })];
  const rig = await startRig({ destinations });
  const alert = anAlert();
  const update = anUpdate(alert, { info: { eventCode: [pair('SAME', 'CEM')] } });
  const cancel = aCancel(update);
  await rig.relay(alert, update, cancel);
  expect([rig.sent('hook'), rig.sent('fires')]).toEqual([[alert, update, cancel].map(idOf), []]);
});

test('a Restricted successor does not follow a Public alert, and a Cancel so kept back needs a person', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert, { scope: 'Restricted', restriction: 'Responders' });
  await rig.relay(alert, cancel);
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'skipped', needsPerson: true });
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test.for(['Ack', 'Error'] as const)('an %s follows the chain and supersedes nothing', async (msgType) => {
  const rig = await startRig({ destinations: [hook({ match: { events: ['EVI'] } }), radio()] });
  const alert = anAlert();
  const answer = aCancel(alert, { msgType, note: 'Seen' });
  await rig.relay(alert, answer);
  expect(await rig.alert(alert)).toMatchObject({ state: 'active', chain: [alert, answer].map(idOf) });
  expect(rig.events()[1]).toMatchObject({ type: `cap.${msgType.toLowerCase()}`, data: { replaces: [] } });
  expect(rig.sent('radio')).toEqual([idOf(alert)]);
});

test('where a message in between was skipped, references and replaces name what the destination did receive', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert();
  const skipped = anUpdate(alert);
  const last = anUpdate(skipped, { lasts: 180 });
  await rig.relay(alert);
  await rig.post(skipped);
  await rig.relay(last);
  for (const name of ['hook', 'radio']) {
    expect(rig.sent(name)).toEqual([alert, last].map(idOf));
    const { replaces, cap } = rig.events(name)[1].data;
    expect(replaces).toEqual([idOf(alert)]);
    expect(cap).toContain(referencing(alert));
    expect((await rig.delivery(last, name)).changes).toMatchObject([{ code: 'chain.references' }]);
  }
  expect(rig.events('radio')[1].data.cap).not.toContain(skipped.identifier);
});

test('a Cancel for a warning that went out waits neither for approval nor on its own expires', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert);
  await rig.act('release', alert);
  await rig.drain();
  await rig.relay(aCancel(alert, { info: {}, sent: minutesAgo(10), lasts: 1 }));
  expect(rig.events().map(({ type }) => type)).toEqual(['eas.activate', 'eas.cancel']);
});

test('a Cancel is tried until the warning expires, and can then be retried by hand', async () => {
  const rig = await startRig();
  const alert = anAlert({ lasts: 120 });
  const cancel = aCancel(alert, { info: {}, lasts: 5 });
  await rig.relay(alert);
  rig.receivers.answer('hook', 503);
  await rig.relay(cancel);
  await rig.later(118 * 60);
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'pending', attempts: 2 });
  await rig.later(3 * 60);
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'failed', needsPerson: true });

  rig.receivers.answer('hook', 204);
  await rig.act('retry', cancel);
  await rig.drain();
  expect((await rig.delivery(cancel)).state).toBe('delivered');
});

test('an Update to an expired alert is accepted and sent', async () => {
  const rig = await startRig();
  const alert = anAlert({ sent: minutesAgo(90) });
  const update = anUpdate(alert);
  await rig.relay(alert, update);
  expect(rig.sent()).toEqual([idOf(update)]);
});

test('two Updates that reference each other are reported, and neither hangs', async () => {
  const rig = await startRig();
  const first = anAlert({ msgType: 'Update' });
  const second = anUpdate(first);
  await rig.relay({ ...first, references: referencing(second) }, second);
  expect(codesOf(await rig.alert(second))).toContain('chain.circular');
  expect((await rig.get('/v1/alerts?delivery=pending')).alerts).toEqual([]);
});

test('a CAP 1.0 Cancel, whose reference has no time, finds its alert in the table', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(alert);
  await rig.post(`<alert xmlns="http://www.incident.com/cap/1.0"><identifier>OLD-1</identifier>
    <sender>${alert.sender}</sender><sent>${alert.sent}</sent><status>Actual</status><scope>Public</scope>
    <msgType>Cancel</msgType><references>${alert.identifier}/${alert.sender}</references></alert>`);
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test('more references than a walk would read are refused', async () => {
  const rig = await startRig();
  const { status, body } = await rig.post(aCancel(Array.from({ length: 1001 }, () => anAlert())));
  expect([status, codesOf(body)]).toEqual([422, ['gateway.too-many-references']]);
});

test('two Errors that reference each other do not wait for each other', async () => {
  const rig = await startRig();
  const [one, other] = [anAlert({ msgType: 'Error' }), anAlert({ msgType: 'Error' })];
  await rig.post({ ...one, references: referencing(other) });
  await rig.post({ ...other, references: referencing(one) });
  await rig.drain();
  for (let round = 0; round < 6 && rig.sent().length < 2; round++) await rig.later(15);
  expect(rig.sent()).toHaveLength(2);
});
