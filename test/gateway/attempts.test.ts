// What an attempt is told, what it leaves on record, and what wakes the next.
import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { dropConnection } from '../support/receivers.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

test('only the first attempt is told that it is the first', async () => {
  const rig = await startRig();
  const destination = rig.gateway.destinations.get('hook')!;
  const { send } = destination;
  const told: boolean[] = [];
  destination.send = (payload, attempt) => (told.push(attempt.isFirst), send(payload, attempt));
  rig.receivers.answer('hook', 503);
  await rig.relay(anAlert());
  for (const seconds of [15, 15]) await rig.later(seconds);
  expect(told).toEqual([true, false, false]);
});

test.for([204, 503])('a Cancel that waits for a warning in flight is woken when that gets its %i', async (status) => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  const arrival = rig.receivers.holdNext('hook');
  const sending = rig.relay(alert);
  const answer = await arrival;
  await rig.relay(cancel);
  expect(rig.sent()).toEqual([idOf(alert)]);

  // The gateway's clock stands still, so no timer can come due.
  answer(status);
  await sending;
  expect(rig.sent()).toEqual([alert, cancel].map(idOf));
});

test.for(['first', 'second'])('a Cancel is woken too if the warning ends just as its %s wait begins', async (wait) => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  const arrival = rig.receivers.holdNext('hook');
  const sending = rig.relay(alert);
  const answer = await arrival;
  await rig.post(cancel);
  if (wait === 'second') await rig.drain();
  rig.table.fate = async ({ body }) => {
    if (!body.includes('waiting-for-chain')) return;
    rig.table.mend();
    answer();
    await sending;
  };
  await rig.later(wait === 'second' ? 12 : 0);
  expect(rig.sent()).toEqual([alert, cancel].map(idOf));
});

test.for(['an order', 'its Cancel'])('a Retry-After of an hour delays %s by two minutes', async (which) => {
  const rig = await startRig();
  const alert = anAlert({ lasts: 45 });
  const message = which === 'an order' ? alert : aCancel(alert);
  if (message !== alert) await rig.relay(alert);
  rig.receivers.answer('hook', (response) => response.writeHead(503, { 'retry-after': '3600' }).end());
  await rig.relay(message);
  rig.receivers.answer('hook', 204);
  await rig.later(115);
  expect((await rig.delivery(message)).state).toBe('pending');
  await rig.later(16);
  expect((await rig.delivery(message)).state).toBe('delivered');
});

test('a delivery that is flagged later is not counted as delivered again', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const update = anUpdate(alert);
  const cancel = aCancel(update);
  await rig.relay(cancel, alert, update);
  expect(await rig.delivery(cancel)).toMatchObject({ state: 'delivered', needsPerson: true });
  const counted = (name: string) => rig.metrics.filter(({ metric }) => metric === name).length;
  expect(['Delivered', 'Latency', 'FellShort', 'Skipped'].map(counted)).toEqual([2, 2, 1, 1]);
});

test('the history has each hold, action and attempt, oldest first', async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert);
  await rig.act('release', alert);
  rig.receivers.answer('radio', (response) => (rig.skip(0.25), response.writeHead(503).end('busy')));
  await rig.drain();
  rig.receivers.answer('radio', dropConnection);
  await rig.later(15);
  rig.receivers.answer('radio', 204);
  await rig.later(15);

  const { history, historyOmitted } = await rig.delivery(alert);
  const [at, reason] = [expect.stringMatching(/^\d{4}-.*Z$/), expect.any(String)];
  expect([historyOmitted, ...history]).toEqual([
    0,
    { at, event: 'queue', state: 'pending', reasonCode: 'queued', reason },
    { at, event: 'hold', state: 'held', reasonCode: 'approval', reason },
    { at, event: 'release', state: 'pending', reasonCode: 'released', reason, by: 'eoc' },
    {
      at,
      event: 'attempt',
      state: 'pending',
      reasonCode: 'attempt-failed',
      reason: 'HTTP 503: busy',
      ms: 250,
      status: 503,
    },
    { at, event: 'attempt', state: 'pending', reasonCode: 'attempt-failed', reason, ms: 0 },
    { at, event: 'attempt', state: 'delivered', ms: 0, status: 204 },
  ]);
  expect((await rig.alert(alert)).deliveries[0].history).toEqual(history);
});

test('a long history keeps its first and latest entries, and says how many are left out', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', 503);
  await rig.relay(alert);
  for (let turn = 0; turn < 24; turn++) await rig.later(71);
  const { history, historyOmitted, attempts, updatedAt } = await rig.delivery(alert);
  expect([attempts, history.length, historyOmitted]).toEqual([25, 20, 6]);
  expect([history[0].event, history.at(-1).at]).toEqual(['queue', updatedAt]);
});

test('every reply that has a reason has its code', async () => {
  const destinations = [
    hook({ match: { events: ['TOR'] } }),
    radio({ mode: 'approve' }),
    hook({ name: 'try', mode: 'dry-run' }),
  ];
  const rig = await startRig({ destinations });
  const alert = anAlert();
  const codesIn = ({ deliveries }) => deliveries.map(({ reasonCode, reason }) => reason && reasonCode);
  expect(codesIn((await rig.request('POST', '/v1/preview', { body: alert })).body)).toEqual([
    'no-match',
    'approval',
    'dry-run',
  ]);
  const replies = [(await rig.post(alert)).body, await rig.alert(alert), (await rig.get('/v1/alerts')).alerts[0]];
  expect(replies.map(codesIn)).toEqual(Array(3).fill(['approval', 'dry-run']));
  expect((await rig.act('discard', alert, 'radio')).body.reasonCode).toBe('discarded');
});

test('a preview and the reply both say that an EAS duplicate will be held', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const first = anAlert();
  const second = anAlert({ sent: first.sent, info: { description: 'Other words.' } });
  await rig.relay(first);
  const held = [{ state: 'held', reasonCode: 'duplicate' }];
  expect((await rig.request('POST', '/v1/preview', { body: second })).body.deliveries).toMatchObject(held);
  expect((await rig.post(second)).body.deliveries).toMatchObject(held);
});

test('a preview and the reply both say that an Alert whose Cancel came first will be skipped', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(aCancel(alert));
  const skipped = [{ state: 'skipped', reasonCode: 'cancelled' }];
  expect((await rig.request('POST', '/v1/preview', { body: alert })).body.deliveries).toMatchObject(skipped);
  expect((await rig.post(alert)).body.deliveries).toMatchObject(skipped);
});
