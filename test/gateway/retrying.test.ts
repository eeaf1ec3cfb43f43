// Guarantee 5: delivery is at least once.
import {
  ChangeMessageVisibilityCommand,
  GetQueueAttributesCommand,
  GetQueueUrlCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
} from '@aws-sdk/client-sqs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backOffSeconds } from '../../lib/gateway/delivery/retry.ts';
import { QUEUE } from '../../lib/store/definition.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { handleBatch } from '../../local/triggers.ts';
import { anAlert, anUpdate } from '../support/alerts.ts';
import { dropConnection, neverAnswer } from '../support/receivers.ts';
import { hook, idOf, startRig, type Rig } from '../support/rig.ts';

const secondsToNextTry = async (rig: Rig, alert) =>
  Math.round((Date.parse((await rig.delivery(alert)).nextAttemptAt) - rig.now()) / 1000);

test('every attempt has one id, and the delivery shows why it is waiting', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', 500);
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', reason: 'HTTP 500', attempts: 1 });
  await rig.later(15);
  rig.receivers.answer('hook', 204);
  await rig.later(15);

  const delivery = await rig.delivery(alert);
  expect([delivery.state, delivery.reason, delivery.attempts]).toEqual(['delivered', undefined, 3]);
  const ids = rig.receivers.requestsTo('hook').map(({ headers }) => headers['webhook-id']);
  expect(ids).toEqual(Array(3).fill(`${idOf(alert)}_hook`));
});

test('of many workers that are woken for one delivery, one sends it', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  const body = JSON.stringify({ v: 1, alertId: idOf(alert), destination: 'hook' });
  const Records = Array.from({ length: 10 }, (_, index) => ({ messageId: String(index), body }));
  const replies = await Promise.all([1, 2, 3].map(() => rig.handlers.deliver({ Records }, lambdaContext('d', 60))));
  expect(replies.flatMap(({ batchItemFailures }) => batchItemFailures)).toEqual([]);
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('a worker that sent and could not record it is followed by another, once its lease is over', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  rig.table.fate = ({ action }) => (action === 'PutItem' && rig.sent().length > 0 ? 'before' : undefined);
  await rig.drain();
  rig.table.mend();
  await rig.later(20);
  expect(rig.sent()).toHaveLength(1);
  await rig.later(6);
  expect(rig.sent()).toEqual([idOf(alert), idOf(alert)]);
  expect((await rig.delivery(alert)).state).toBe('delivered');
});

test('waits double from 1 s to 60 s, and only the first few are delayed messages', async () => {
  const rig = await startRig();
  rig.gateway.random = () => 0;
  const alert = anAlert();
  rig.receivers.answer('hook', 503);
  await rig.relay(alert);
  const waits = [];
  while (waits.length < 12) {
    waits.push(await secondsToNextTry(rig, alert));
    await rig.later(waits.at(-1)! + 10);
  }
  expect(waits).toEqual([1, 2, 4, 8, 16, 32, 60, 60, 60, 60, 60, 60]);
  const delays = rig.queues.requests.map(({ body }) => JSON.parse(body).DelaySeconds).filter(Boolean);
  expect(delays).toEqual(waits.slice(0, 8));
  expect((await rig.delivery(alert)).attempts).toBe(13);
});

test('a wake-up that comes early sends nothing', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', 503);
  await rig.relay(alert);
  await rig.gateway.store.queues.wake({ alertId: idOf(alert), destination: 'hook' });
  await rig.drain();
  expect(rig.sent()).toHaveLength(1);
});

test('jitter keeps every wait between 1 s and 60 s, and spreads them', () => {
  const random = fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5000 }), random, (attempts, chance) => {
      expect(backOffSeconds(attempts, chance)).toBeGreaterThanOrEqual(1);
      expect(backOffSeconds(attempts, chance)).toBeLessThanOrEqual(60);
    }),
    { seed: 5 },
  );
  expect([0, 0.5, 0.99].map((chance) => backOffSeconds(20, chance))).toEqual([60, 45, 31]);
});

test.for([
  ['seconds', () => '90', 90],
  ['a date', (now: number) => new Date(now + 90_000).toUTCString(), 90],
  ['nonsense', () => 'soon', 1],
  ['a time after the alert ends', () => '999999999999999999999', 120],
] as const)('a Retry-After in %s is heeded as far as it can be', async ([, header, seconds]) => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', (response) => response.writeHead(429, { 'retry-after': header(rig.now()) }).end());
  await rig.relay(alert);
  expect(Math.abs((await secondsToNextTry(rig, alert)) - seconds)).toBeLessThan(2);
});

test.for([
  ['failed', 503, 'HTTP 503'],
  ['unconfirmed', dropConnection, 'no answer'],
  ['unconfirmed', neverAnswer, 'no answer within 0.5 s'],
  ['unconfirmed', 504, 'HTTP 504'],
] as const)('it is tried until the alert expires, and then is %s (%s)', async ([state, answer, cause]) => {
  const rig = await startRig({ destinations: [hook(answer === neverAnswer ? { timeoutSeconds: 0.5 } : {})] });
  const alert = anAlert();
  rig.receivers.answer('hook', answer);
  await rig.relay(alert);
  await rig.later(3500);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', attempts: 2 });

  rig.receivers.answer('hook', 204);
  await rig.later(101);
  const reason = expect.stringContaining(cause);
  expect(await rig.delivery(alert)).toMatchObject({ state, reason, needsPerson: true, attempts: 2 });
  expect((await rig.alert(alert)).state).toBe('expired');
});

test('an alert with no expires is tried for 24 hours', async () => {
  const rig = await startRig();
  const alert = anAlert({ info: { expires: undefined } });
  rig.receivers.answer('hook', 503);
  await rig.relay(alert);
  await rig.later(24 * 3600 - 100);
  expect((await rig.delivery(alert)).state).toBe('pending');
  await rig.later(101);
  expect((await rig.delivery(alert)).state).toBe('failed');
});

test('an Alert or Update that has expired is stored and never sent', async () => {
  const rig = await startRig();
  const alert = anAlert({ sent: '2020-01-01T00:00:00-05:00' });
  const update = anUpdate(anAlert(), { sent: '2020-01-01T00:10:00-05:00' });
  await rig.relay(alert, update);
  for (const each of [alert, update])
    expect(await rig.delivery(each)).toMatchObject({ state: 'skipped', reason: 'expired on arrival' });
  expect(rig.sent()).toEqual([]);
});

test('expires before sent is stored with a warning and not sent; expires before onset is sent', async () => {
  const rig = await startRig();
  const backwards = anAlert({ sent: '2099-01-01T12:00:00-05:00', lasts: -30 });
  const early = anAlert({ info: { onset: '2099-01-01T00:00:00-05:00' } });
  await rig.relay(backwards, early);
  expect(await rig.alert(backwards)).toMatchObject({
    state: 'expired',
    findings: expect.arrayContaining([expect.objectContaining({ level: 'warning', path: '/alert/info[1]/expires' })]),
    deliveries: [{ state: 'skipped', reason: expect.stringContaining('expires is not after sent') }],
  });
  expect(rig.sent()).toEqual([idOf(early)]);
});

test('a destination that hangs delays no other', async () => {
  const rig = await startRig({ destinations: [hook({ name: 'dead' }), hook()] });
  const [first, second] = [anAlert(), anAlert()];
  const arrived = rig.receivers.holdNext('dead');
  await rig.post(first);
  const hanging = rig.drain(['dead']);
  const answer = await arrived;
  await rig.post(second);
  await rig.drain(['hook']);
  expect(rig.sent('hook').sort()).toEqual([first, second].map(idOf).sort());
  expect(rig.sent('dead')).toEqual([idOf(first)]);
  answer();
  await hanging;
});

test('a message that cannot be handled fails alone, and ends in the dead-letter queue', async () => {
  const rig = await startRig();
  const { sqs } = rig;
  const QueueUrl = rig.urgentUrls.get('hook')!;
  const alert = anAlert();
  const fromALaterRelease = JSON.stringify({ v: 99, alertId: idOf(alert), destination: 'hook' });
  for (const MessageBody of ['not JSON', fromALaterRelease])
    await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody }));
  await rig.post(alert);

  const batchSizes = [];
  for (let round = 0; round <= QUEUE.maxReceives; round++) {
    const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
    batchSizes.push(Messages.length);
    await handleBatch(sqs, QueueUrl, rig.handlers.deliver, Messages);
    for (const { ReceiptHandle } of Messages.filter(({ Body }) => !Body!.includes('"v":1')))
      await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: 0 }));
  }
  expect(batchSizes).toEqual([3, 2, 2, 2, 2, 0]);
  expect(rig.sent()).toEqual([idOf(alert)]);
  expect(rig.logs).toContainEqual(expect.objectContaining({ cause: expect.stringContaining('format version 99') }));

  const dead = await sqs.send(new GetQueueUrlCommand({ QueueName: 'dead-hook' }));
  const count = new GetQueueAttributesCommand({ ...dead, AttributeNames: ['ApproximateNumberOfMessages'] });
  expect((await sqs.send(count)).Attributes).toEqual({ ApproximateNumberOfMessages: '2' });
});

test.each(['live', 'approve'])(
  'a delivery whose destination (%s) has been removed fails, and says so',
  async (mode) => {
    const rig = await startRig({ destinations: [hook({ mode })] });
    const alert = anAlert();
    await rig.post(alert);
    rig.gateway.destinations = new Map();
    rig.skip(11);
    await rig.sweep();
    const reason = 'the destination is no longer configured';
    expect(await rig.delivery(alert)).toMatchObject({ state: 'failed', reason, needsPerson: true });
  },
);
