// Faults that the model in test/model found, each cut down to its few steps.
import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { dropConnection } from '../support/receivers.ts';
import { idOf, startRig } from '../support/rig.ts';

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
