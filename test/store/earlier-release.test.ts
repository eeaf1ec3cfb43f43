// Items as the release without reason codes wrote them.
import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { expect, test } from 'vitest';
import { TABLE_NAME } from '../../local/services.ts';
import { aCancel, anAlert } from '../support/alerts.ts';
import { idOf, radio, startRig, type Rig } from '../support/rig.ts';

const OTHER = '9f86d081884c7d659a2feaa0-20260412T190500Z';
const NEW_FIELDS = {
  why: undefined,
  codedAt: undefined,
  history: undefined,
  historyOmitted: undefined,
  notBefore: undefined,
  sends: undefined,
};

async function rewrite(rig: Rig, kind: string, changes: (item) => object) {
  const item = unmarshall((await rig.items()).find(({ sk }) => sk.S!.split('#')[1] === kind)!);
  const Item = marshall({ ...item, ...changes(item) }, { removeUndefinedValues: true });
  await rig.dynamo.send(new PutItemCommand({ TableName: TABLE_NAME, Item }));
}

test('a reason that was stored as a sentence keeps its words, and gets its code', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  const doubt = '; an earlier attempt got no answer, so it may have arrived all the same';
  for (const [state, reason, reasonCode, more] of [
    ['pending', 'queued', 'queued'],
    ['pending', 'HTTP 503', 'attempt-failed'],
    ['pending', `waiting for ${OTHER}, of the same chain, which is on its way`, 'waiting-for-chain'],
    ['held', 'waiting for an operator to approve it', 'approval'],
    ['held', `it is a duplicate of ${OTHER}, as ZCZC, but with other text; an operator decides`, 'duplicate'],
    ['skipped', `cancelled by ${OTHER} before it went out${doubt}`, 'cancelled', { mayHaveArrived: true }],
    ['skipped', `superseded by ${OTHER}, which has gone out`, 'successor-sent'],
    ['skipped', 'dry run: prepared, and not sent', 'dry-run'],
    ['skipped', 'ignored: status is Test', 'not-carried'],
    ['skipped', 'discarded by eoc; it was failed: it expired before it could be delivered', 'discarded'],
    ['rejected', 'HTTP 422', 'refused', { attempts: 1 }],
    ['rejected', 'there is no SAME event code', 'unfit'],
    ['failed', 'it expired before it could be delivered; the last word was: HTTP 503', 'expired'],
    ['failed', 'words that no release is known to have used', 'other'],
    [
      'unconfirmed',
      'it expired with no answer to say whether it arrived; the last word was: queued',
      'expired-unconfirmed',
    ],
    ['delivered', 'not disseminated: the server is in Training mode', 'fell-short', { needsPerson: true }],
    ['delivered', undefined, undefined],
  ] as const) {
    await rewrite(rig, 'delivery', () => ({
      ...NEW_FIELDS,
      state,
      reason,
      attempts: 0,
      needsPerson: false,
      mayHaveArrived: false,
      ...more,
    }));
    const shown = await rig.delivery(alert);
    expect([shown.state, shown.reason, shown.reasonCode, shown.history.length]).toEqual([state, reason, reasonCode, 1]);
  }
});

test('when that release writes last during a deployment, its word counts, and the history goes on', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  // It carries over the fields that it does not know.
  await rewrite(rig, 'delivery', ({ updatedAt }) => ({ reason: 'HTTP 500', attempts: 1, updatedAt: updatedAt + 1 }));
  expect(await rig.delivery(alert)).toMatchObject({ reasonCode: 'attempt-failed', reason: 'HTTP 500' });
  await rig.drain();
  const { state, reason, history } = await rig.delivery(alert);
  expect([state, reason, history.map((entry) => entry.reasonCode)]).toEqual([
    'delivered',
    undefined,
    ['queued', 'attempt-failed', undefined],
  ]);
});

test('an alert that it stored and did not route is found by the sweeper', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.queues.fate = () => 'before';
  await rig.post(alert);
  rig.queues.mend();
  await rewrite(rig, 'alert', ({ receivedAt }) => ({
    attentionList: undefined,
    timedList: 'due#0',
    timedAt: receivedAt + 5000,
  }));
  await rig.later(6);
  expect([rig.sent(), (await rig.get('/v1/alerts?state=active')).alerts.length]).toEqual([[idOf(alert)], 1]);
  expect(await rig.sweep()).toEqual({ routed: 0, woken: 0, failed: 0 });
});

test.for(['delivered', 'skipped'])('an early wake-up sends nothing that it has ended as %s', async (state) => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  await rewrite(rig, 'delivery', ({ updatedAt }) => ({ state, nextAttemptAt: undefined, updatedAt: updatedAt + 1 }));
  await rig.gateway.store.queues.wake({ alertId: idOf(alert), destination: 'radio', early: true });
  await rig.drain();
  expect([rig.sent(), (await rig.delivery(alert)).state]).toEqual([[], state]);
});

test("a Cancel that waits for its worker leaves that worker's revision alone", async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.post(alert);
  await rewrite(rig, 'delivery', () => ({ leasedUntil: rig.now() + 20_000, revision: 'of that worker' }));
  await rig.relay(cancel);
  expect((await rig.delivery(cancel)).reasonCode).toBe('waiting-for-chain');
  expect((await rig.gateway.store.deliveries.read(idOf(alert), 'radio'))!.revision).toBe('of that worker');
});
