// Faults that the model in test/model found, each cut down to its few steps.
import { expect, test } from 'vitest';
import { partitionOf } from '../../lib/store/keys.ts';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { dropConnection } from '../support/receivers.ts';
import { idOf, radio, startRig } from '../support/rig.ts';

test.for([
  ['was answered', 204, 'which has gone out', false],
  ['got no answer', dropConnection, 'which may have gone out', true],
] as const)(
  'a Cancel that gives way to a successor which %s says so, and needs a person if in doubt',
  async ([, answer, words, needsPerson]) => {
    const rig = await startRig();
    const alert = anAlert();
    const cancel = aCancel(alert);
    const update = anUpdate([alert, cancel]);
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
  expect((await rig.post(update)).status).toBe(202);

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
  rig.table.fate = ({ body }) =>
    body.includes('#follower#') && body.includes(partitionOf(idOf(first))) ? 'before' : undefined;
  await rig.post(second);
  rig.table.mend();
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
