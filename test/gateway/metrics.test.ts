import { expect, test } from 'vitest';
import { aCancel, anAlert } from '../support/alerts.ts';
import { hook, idOf, startRig } from '../support/rig.ts';

test('each outcome is counted once, for its destination', async () => {
  const destinations = [hook(), hook({ name: 'no' }), hook({ name: 'gate', mode: 'approve' }), hook({ name: 'dead' })];
  const rig = await startRig({ destinations });
  const taken = () =>
    rig.metrics
      .splice(0)
      .map(({ metric, destination = '', value }) => `${metric} ${destination} ${Math.round(value)}`)
      .sort();
  rig.receivers.answer('no', 422);
  rig.receivers.answer('dead', 503);
  const alert = anAlert();
  await rig.post(alert);
  rig.skip(2);
  await rig.drain();
  await rig.post(alert);
  await rig.post('hello');
  await rig.act('discard', alert, 'no');
  expect(taken()).toEqual([
    'Accepted  1',
    'Delivered hook 1',
    'Duplicate  1',
    'FellShort no 1',
    'Held gate 1',
    'Latency hook 2000',
    'Refused  1',
    'Rejected no 1',
  ]);

  await rig.later(98);
  expect(taken().filter((line) => !line.endsWith(' 0'))).toEqual([
    'OldestHeld gate 100',
    'OldestPending dead 100',
    'Sweeps  1',
  ]);
  await rig.later(3600);
  expect(taken()).toEqual(expect.arrayContaining(['Failed dead 1', 'FellShort gate 1', 'OldestPending hook 0']));
  await rig.check();
  expect(taken()).toEqual(['CheckProblems hook 0']);
});

test("a recipient's Error to an Actual alert that went out is counted, and logged with its words", async () => {
  const rig = await startRig({ destinations: [hook({ match: { senders: [anAlert().sender] } })] });
  const [actual, drill, unsent] = [anAlert(), anAlert({ status: 'Exercise' }), anAlert({ sender: 'eoc@far.example' })];
  await rig.relay(actual, drill, unsent);
  const answer = (alert, fields = {}) =>
    aCancel(alert, { msgType: 'Error', sender: 'desk@wxyz.example', note: 'Rejected: no audio', ...fields });
  const counted = () => rig.metrics.filter(({ metric }) => metric === 'RecipientErrors').length;

  const ack = answer(actual, { msgType: 'Ack', note: 'Accepted' });
  const correction = answer(actual, { sender: actual.sender });
  await rig.relay(answer(drill), answer(unsent), ack, correction);
  expect(counted()).toBe(0);

  const refusal = answer(actual);
  await rig.relay(refusal);
  await rig.post(refusal);
  await rig.later(60);
  expect(counted()).toBe(1);
  expect(rig.logs.filter(({ message }) => message === 'recipient error')).toMatchObject([
    { alertId: idOf(actual), by: idOf(refusal), sender: 'desk@wxyz.example', reason: 'Rejected: no audio' },
  ]);
});
