// Guarantee 4: a destination does not get a message after its known successor.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { aCancel, anAlert, anArea, anUpdate } from '../support/alerts.ts';
import { neverAnswer } from '../support/receivers.ts';
import { hook, idOf, radio, startRig, type Rig } from '../support/rig.ts';

const ORDERS = ['AUC', 'ACU', 'UAC', 'UCA', 'CAU', 'CUA'];
const inOrder = (order: string, chain: Alert[]) => [...order].map((letter) => chain['AUC'.indexOf(letter)]);

let county = 1;
function aChain(cancelNames: 'both' | 'the Update') {
  // A county of its own, so that no two chains share an EAS header.
  const info = { area: [anArea(`048${String((county += 2) % 500).padStart(3, '0')}`)] };
  const alert = anAlert({ info });
  const update = anUpdate(alert, { info });
  return [alert, update, aCancel(cancelNames === 'both' ? [alert, update] : update)];
}

async function expectEndedInOrder(rig: Rig, chain: Alert[]) {
  for (let turn = 0; turn < 3; turn++) await rig.later(15);
  const ids = chain.map(idOf);
  for (const each of chain) {
    const { state, deliveries } = await rig.alert(each);
    expect(state).toBe('cancelled');
    expect(deliveries).toHaveLength(2);
    for (const delivery of deliveries) expect(['delivered', 'skipped']).toContain(delivery.state);
  }
  for (const name of ['hook', 'radio']) {
    const sent = rig.sent(name).filter((id) => ids.includes(id));
    expect(sent).toEqual(ids.filter((id) => sent.includes(id)));
    // Whoever heard of the warning hears last that it is over.
    // Only the station can have heard nothing, since it is not sent a Cancel of what it never had.
    expect(sent.at(-1) ?? name).toBeOneOf([ids[2], 'radio']);
  }
}

test.for(ORDERS)('arriving as %s, a chain ends cancelled and in order, however fast it is delivered', async (order) => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const [slow, quick] = [aChain('both'), aChain('both')];
  await rig.relay(...inOrder(order, slow));
  for (const each of inOrder(order, quick)) await rig.post(each);
  for (const chain of [slow, quick]) await expectEndedInOrder(rig, chain);
});

test.for(ORDERS.filter((order) => order !== 'CAU'))(
  'so it does as %s where the Cancel names only the Update',
  async (order) => {
    const rig = await startRig({ destinations: [hook(), radio()] });
    const chain = aChain('the Update');
    await rig.relay(...inOrder(order, chain));
    await expectEndedInOrder(rig, chain);
  },
);

test('an Alert may follow a Cancel whose link to it has not been received, and that is then put right', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const [alert, update, cancel] = aChain('the Update');
  await rig.relay(cancel, alert, update);
  expect((await rig.alert(alert)).state).toBe('cancelled');
  expect(rig.events('radio')[1]).toMatchObject({ type: 'eas.cancel', data: { replaces: [idOf(alert)] } });

  expect(rig.sent('hook')).toEqual([cancel, alert].map(idOf));
  expect(await rig.delivery(cancel)).toMatchObject({ needsPerson: true, reason: expect.stringContaining(idOf(alert)) });
  await rig.act('retry', cancel);
  await rig.drain();
  expect(rig.events('hook')[2]).toMatchObject({ type: 'cap.cancel', data: { replaces: [idOf(alert)] } });
  expect(new Set(rig.receivers.requestsTo('hook').map(({ headers }) => headers['webhook-id'])).size).toBe(3);
});

test('so it does when all three arrive at once, with workers running and the table slow in any pattern', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const delays = fc.array(fc.nat(12), { minLength: 20, maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(delays, async (pattern) => {
      const chain = aChain('both');
      let count = 0;
      rig.table.fate = () => new Promise((resolve) => setTimeout(resolve, pattern[count++ % pattern.length]));
      await Promise.all(
        chain.map(async (each, index) => {
          await new Promise((resolve) => setTimeout(resolve, 8 * pattern[index]));
          await rig.post(each);
          await rig.drain();
        }),
      );
      rig.table.mend();
      await expectEndedInOrder(rig, chain);
    }),
    { seed: 4, numRuns: 15, endOnFailure: true },
  );
});

test('a superseded message that is waiting to be tried again is skipped', async () => {
  const rig = await startRig();
  const [alert, update] = aChain('both');
  rig.receivers.answer('hook', 503);
  await rig.relay(alert);
  rig.receivers.answer('hook', 204);
  await rig.relay(update);
  await rig.later(60);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'skipped', reason: expect.stringContaining('superseded') });
  expect(rig.sent()).toEqual([alert, update].map(idOf));
  expect((await rig.act('retry', alert)).status).toBe(409);
});

test('a message in flight is waited for', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  const arrival = rig.receivers.holdNext('radio');
  const sending = rig.relay(alert);
  const answer = await arrival;

  await rig.relay(cancel);
  expect(await rig.delivery(cancel)).toMatchObject({
    state: 'pending',
    reason: expect.stringContaining('waiting for'),
  });
  expect(rig.sent()).toEqual([idOf(alert)]);
  answer();
  await sending;
  await rig.later(15);
  expect(rig.events()[1]).toMatchObject({ type: 'eas.cancel', data: { replaces: [idOf(alert)] } });
});

test('a Cancel that comes just before a worker takes its lease is seen by that worker', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  // The Cancel's mark is written, but its router fails to skip the waiting delivery.
  rig.table.fate = ({ action, body }) => (action === 'PutItem' && body.includes('"skipped"') ? 'before' : undefined);
  await rig.post(aCancel(alert));
  rig.table.mend();
  expect((await rig.delivery(alert)).state).toBe('pending');
  await rig.drain();
  expect([(await rig.delivery(alert)).state, rig.sent()]).toEqual(['skipped', []]);
});

test('a lease outlasts the time limit of a send', async () => {
  const rig = await startRig({ destinations: [hook({ timeoutSeconds: 60 })] });
  const alert = anAlert();
  const arrival = rig.receivers.holdNext('hook');
  const sending = rig.relay(alert);
  const answer = await arrival;
  await rig.gateway.store.queues.wake({ alertId: idOf(alert), destination: 'hook' });
  await rig.later(61);
  expect(rig.sent()).toHaveLength(1);
  answer();
  await sending;
});

test('a worker that was slow to get ready does not send on a lease that has run out', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  rig.table.fate = ({ action }) => {
    // The lease is a put. The read of the alert comes next.
    if (action === 'PutItem') return;
    rig.skip(30);
    rig.table.mend();
  };
  await rig.drain();
  expect(rig.sent()).toEqual([]);
  await rig.later(15);
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('a send that timed out may have landed, so its Cancel goes out', async () => {
  const rig = await startRig({ destinations: [radio({ timeoutSeconds: 0.5 })] });
  const alert = anAlert();
  rig.receivers.answer('radio', neverAnswer);
  await rig.relay(alert);
  rig.receivers.answer('radio', 204);
  await rig.relay(aCancel(alert));
  expect((await rig.delivery(alert)).reason).toContain('may have arrived');
  expect(rig.events().at(-1)).toMatchObject({ type: 'eas.cancel', data: { replaces: [idOf(alert)] } });
});
