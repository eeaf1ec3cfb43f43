// Faults that the model in test/model found, each cut down to its few steps.
import { expect, test } from 'vitest';
import { deliver } from '../../lib/gateway/delivery/worker/worker.ts';
import { partitionOf } from '../../lib/store/keys.ts';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { list, startFeedRig } from '../support/feeds.ts';
import { dropConnection } from '../support/receivers.ts';
import { idOf, radio, startRig } from '../support/rig.ts';

/** Stores a message, but leaves no mark on one that it references, as when DynamoDB does only part of a batch. */
async function postWithoutMarking(rig, message, unmarked) {
  rig.table.fate = ({ body }) => (body.includes('#follower#') ? 'before' : undefined);
  expect((await rig.post(message)).status).toBe(503);
  rig.table.mend();
  const { alerts } = rig.gateway.store;
  const { record } = await alerts.read(idOf(message));
  await alerts.addFollowers([{ ...record, references: record.references.filter(({ id }) => id !== idOf(unmarked)) }]);
}

test.for([
  ['Actual', 'was answered', 204, 'which has gone out', false],
  ['Actual', 'got no answer', dropConnection, 'which may have gone out', true],
  ['Test', 'got no answer', dropConnection, 'which may have gone out', true],
] as const)(
  'a Cancel (%s) that gives way to a successor which %s says so, and needs a person if in doubt',
  async ([status, , answer, words, needsPerson]) => {
    const rig = await startRig();
    const alert = anAlert({ status });
    const cancel = aCancel(alert, { status });
    const update = anUpdate([alert, cancel], { status });
    await rig.relay(alert);
    rig.receivers.answer('hook', answer);
    await rig.relay(update, cancel);
    expect(await rig.delivery(cancel)).toMatchObject({
      state: 'skipped',
      needsPerson,
      reason: expect.stringContaining(`${idOf(update)}, ${words}`),
    });
  },
);

test('a late Alert does not send out an unrouted Update whose Cancel came first', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  const update = anUpdate(alert);
  await rig.relay(aCancel([alert, update]));
  // The Update is stored and leaves its mark on the Alert, but never reads the Cancel's mark on itself.
  let hasLeftItsMark = false;
  rig.table.fate = ({ body }) => (hasLeftItsMark ? 'before' : void (hasLeftItsMark = body.includes('#follower#')));
  expect((await rig.post(update)).status).toBe(503);

  // Workers are as quick as can be: they run just before the write that ends the Update.
  rig.table.fate = async ({ body }) => {
    if (body.includes(':ending') && body.includes(partitionOf(idOf(update)))) await rig.drain();
  };
  await rig.relay(alert);
  await rig.later(15);
  expect(rig.sent()).toEqual([]);
  expect((await rig.alert(update)).state).toBe('cancelled');
});

test('a Cancel does not follow its own successor, whose router failed before it had marked that Cancel', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const first = aCancel(alert);
  const second = aCancel([alert, first]);
  await postWithoutMarking(rig, second, first);
  rig.receivers.answer('hook', (response) => response.writeHead(503, { 'retry-after': '2' }).end());
  await rig.relay(first);
  rig.receivers.answer('hook', 204);

  // The late Alert gives the second Cancel its delivery. The first is tried again before any sweep.
  await rig.relay(alert);
  rig.skip(3);
  await rig.gateway.store.queues.wake({ alertId: idOf(first), destination: 'hook' });
  await rig.drain();
  expect(rig.sent()).toEqual([first, second].map(idOf));
});

test('an Update does not follow its successor, whose router failed before the Update had arrived', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const first = anUpdate(alert);
  const second = anUpdate([alert, first]);
  await postWithoutMarking(rig, second, first);
  // The late Alert gives the second Update its delivery.
  await rig.relay(alert, first);
  expect(rig.sent()).toEqual([idOf(second)]);
  expect((await rig.alert(first)).state).toBe('superseded');
});

test('an Alert does not follow its Cancel, when the Update between them was stored and not routed', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const update = anUpdate(alert);
  const cancel = aCancel(update);
  await postWithoutMarking(rig, update, alert);
  await rig.relay(cancel, alert);
  expect(rig.sent()).toEqual([idOf(cancel)]);
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test('a Cancel does not give way to a successor that may not go there, though a worker stopped on that one', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  const update = anUpdate([alert, cancel], { scope: 'Restricted', restriction: 'Staff only' });
  await rig.relay(alert);
  await rig.post(cancel);
  // The Update has to wait for the Cancel's worker, so it is not skipped at once. Both workers then stop.
  const { deliveries } = rig.gateway.store;
  const stopOn = (message) =>
    deliveries.lease({ alertId: idOf(message), destination: 'hook' }, rig.now(), rig.now() + 1000);
  await stopOn(cancel);
  await rig.post(update);
  expect(await stopOn(update)).toMatchObject({ state: 'pending' });
  rig.skip(30);
  await deliver(rig.gateway, { alertId: idOf(cancel), destination: 'hook' });
  expect(rig.sent()).toEqual([alert, cancel].map(idOf));
});

test.for(['create', 'replace'] as const)('a repeat of the %s that stored an alert undoes no Cancel', async (write) => {
  const rig = await startRig();
  const { alerts } = rig.gateway.store;
  const alert = anAlert();
  await rig.post(alert);
  const asStored = { ...(await alerts.read(idOf(alert)))!.record, routed: false };
  await rig.post(aCancel(alert));

  // A try that timed out, landing after the SDK's next one.
  const polled = { ...asStored, receipt: 'of a polled copy' };
  expect(await alerts[write](asStored, polled)).toBe(true);
  expect(await alerts[write]({ ...asStored, receipt: 'of another post' }, polled)).toBe(false);
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test('a Cancel and its successor, woken together by every sweep, do not wait for each other for ever', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  const update = anUpdate([alert, cancel]);
  await rig.relay(alert);
  const { deliveries } = rig.gateway.store;
  for (const message of [cancel, update]) {
    await rig.post(message);
    // Each has used up its delayed wake-ups.
    await deliveries.save({ ...(await deliveries.read(idOf(message), 'hook'))!, waits: 12 });
  }
  await rig.drain();
  for (const message of [cancel, update]) expect((await rig.delivery(message)).reason).toContain('waiting for');

  rig.skip(5);
  await expect.poll(() => rig.drain().then(() => rig.sent()), { timeout: 20_000 }).toEqual([alert, cancel].map(idOf));
  await rig.later(60);
  expect(rig.sent()).toEqual([alert, cancel, update].map(idOf));
});

/** Runs `meanwhile` just before the first request to the table that has this text. */
function justBefore(rig, text: string, meanwhile: () => Promise<unknown>) {
  rig.table.fate = async ({ body }) => {
    if (!body.includes(text)) return;
    rig.table.mend();
    await meanwhile();
  };
}

test("a polled Cancel does not end a client's alert that has just replaced the polled copy", async () => {
  const rig = await startFeedRig({}, { destinations: [radio()] });
  const alert = anAlert();
  rig.serve(list(alert));
  await rig.poll();
  rig.serve(list(aCancel(alert), alert));
  justBefore(rig, ':ending', () => rig.post(alert));
  await rig.poll();
  expect([(await rig.alert(alert)).state, rig.sent()]).toEqual(['active', [idOf(alert)]]);
});

test("a client's Cancel reaches the station although its polled copy had been superseded", async () => {
  const rig = await startFeedRig({ authoritative: true }, { destinations: [radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.relay(alert);
  rig.serve(list(anUpdate(cancel), cancel));
  await rig.poll();
  await rig.relay(cancel);
  expect(rig.sent()).toEqual([alert, cancel].map(idOf));
});

test("a client's post of a polled alert does not cut a Retry-After short", async () => {
  const rig = await startFeedRig();
  const alert = anAlert();
  rig.receivers.answer('hook', (response) => response.writeHead(503, { 'retry-after': '30' }).end());
  rig.serve(list(alert));
  await rig.poll();
  rig.receivers.answer('hook', 204);
  await rig.relay(alert);
  expect(rig.sent()).toHaveLength(1);
  await rig.later(45);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', attempts: 2 });
});

test("a follower mark that is written after its chain was stamped again keeps the chain's stamp", async () => {
  const rig = await startRig({ settings: { retentionDays: 1 } });
  const alert = anAlert();
  const update = anUpdate(alert);
  const longUpdate = anUpdate(update, { lasts: 10 * 24 * 60 });
  await rig.relay(alert, update);
  // A slow router has read the Update, and leaves its marks only after the long Update has come.
  const { alerts } = rig.gateway.store;
  const { record } = (await alerts.read(idOf(update)))!;
  await rig.relay(longUpdate);
  await alerts.addFollowers([record]);
  const items = (await rig.items()).filter(({ pk }) => pk.S!.startsWith('alert#'));
  const stampOf = (isWanted) => items.find(isWanted)!.ttl.N;
  expect(stampOf(({ follower }) => follower?.S === idOf(update))).toBe(stampOf(({ id }) => id?.S === idOf(longUpdate)));
});

test("a late Alert that is not yet routed does not go out on an operator's retry, once its Cancel is accepted", async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(aCancel(alert));
  rig.table.fate = ({ action }) => (action === 'Query' ? 'before' : undefined);
  expect((await rig.post(alert)).status).toBe(202);
  rig.table.mend();
  expect([(await rig.act('discard', alert)).status, (await rig.act('retry', alert)).status]).toEqual([200, 200]);
  await rig.drain();
  expect(rig.sent()).not.toContain(idOf(alert));
  expect(await rig.delivery(alert)).toMatchObject({ state: 'skipped', reasonCode: 'cancelled' });
});
