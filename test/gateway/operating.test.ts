import { expect, test } from 'vitest';
import { aCancel, anAlert } from '../support/alerts.ts';
import { hook, idOf, startRig } from '../support/rig.ts';

const approving = { destinations: [hook({ mode: 'approve' })] };

test('a release records who did it, and of two at once one counts', async () => {
  const rig = await startRig(approving);
  const alert = anAlert();
  await rig.relay(alert);
  const replies = await Promise.all([rig.act('release', alert), rig.act('release', alert)]);
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
  await rig.drain();
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', actions: [{ action: 'release', by: 'eoc' }] });
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('retry sends a rejected delivery again, and a waiting one at once', async () => {
  const rig = await startRig();
  const [rejected, waiting] = [anAlert(), anAlert()];
  rig.receivers.answer('hook', 422);
  await rig.relay(rejected);
  rig.receivers.answer('hook', (response) => response.writeHead(503, { 'retry-after': '1800' }).end());
  await rig.relay(waiting);

  rig.receivers.answer('hook', 204);
  for (const alert of [rejected, waiting]) {
    expect((await rig.act('retry', alert)).body).toMatchObject({ state: 'pending', reason: 'retried by eoc' });
    await rig.drain();
    expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', attempts: 2, needsPerson: false });
  }
});

test('a discarded delivery is not sent, and retry brings it back only as far as its hold', async () => {
  const rig = await startRig(approving);
  const alert = anAlert();
  await rig.relay(alert);
  const discarded = { state: 'skipped', reason: 'discarded by eoc', needsPerson: false };
  expect((await rig.act('discard', alert)).body).toMatchObject(discarded);
  await rig.later(60);
  await rig.act('retry', alert);
  await rig.drain();
  expect([(await rig.delivery(alert)).state, rig.sent()]).toEqual(['held', []]);
});

test('discarding a rejection takes it off the list for a person, and keeps its reason', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', 410);
  await rig.relay(alert);
  expect((await rig.act('discard', alert)).body.reason).toBe('discarded by eoc; it was rejected: HTTP 410');
  expect((await rig.get('/v1/alerts?needsPerson=true')).alerts).toEqual([]);
});

test('what the state does not allow is refused with the reason, and changes nothing', async () => {
  const rig = await startRig({ destinations: [hook(), hook({ name: 'gate', mode: 'approve' }), hook({ name: 'no' })] });
  const [alert, cancelled] = [anAlert(), anAlert()];
  rig.receivers.answer('no', 422);
  await rig.relay(alert, cancelled, aCancel(cancelled));
  const before = await rig.items();
  const refusal = async (...args: Parameters<typeof rig.act>) => {
    const { status, body } = await rig.act(...args);
    return `${status} ${body.detail}`;
  };

  expect(await refusal('release', alert, 'hook')).toBe('409 cannot release: the delivery is delivered, not held');
  expect(await refusal('retry', alert, 'hook')).toBe('409 cannot retry: the delivery is delivered');
  expect(await refusal('discard', alert, 'hook')).toBe('409 cannot discard: the delivery is delivered already');
  expect(await refusal('retry', alert, 'gate')).toContain('release it instead');
  expect(await refusal('retry', cancelled, 'no')).toContain('409 cannot retry: the alert was cancelled');
  expect(await refusal('retry', alert, 'nowhere')).toBe('404 the alert has no delivery to "nowhere"');
  expect(await refusal('retry', anAlert(), 'hook')).toContain('404 there is no alert');
  rig.skip(3601);
  expect(await refusal('retry', alert, 'no')).toContain('an expired alert is never sent');
  expect(await refusal('release', alert, 'gate')).toContain('an expired alert is never sent');
  expect(await rig.items()).toEqual(before);
});

test('a delivery that is being sent cannot be discarded', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const arrived = rig.receivers.holdNext('hook');
  const relaying = rig.relay(alert);
  const answer = await arrived;
  expect((await rig.act('discard', alert)).body.detail).toContain('being sent at this moment');
  answer();
  await relaying;
});
