import { expect, test } from 'vitest';
import { anAlert } from '../support/alerts.ts';
import { hook, startRig } from '../support/rig.ts';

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
