// A destination that is down is probed with one delivery, and its backlog then goes out urgent first.
import { PurgeQueueCommand } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import { aCancel, anAlert } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { hook, idOf, startRig, type Rig } from '../support/rig.ts';

const routine = () => anAlert({ info: { severity: 'Minor', urgency: 'Expected' } });
const several = (count: number, make = routine) => Array.from({ length: count }, () => make());
const wakeUps = (rig: Rig) =>
  rig.queues.requests.map(({ body }) => JSON.parse(body)).map((sent) => ({ ...sent, ...JSON.parse(sent.MessageBody) }));

/** The queues keep real time, so a retry's delayed wake-up could otherwise take the delivery that a probe wants. */
const dropRetryTimers = (rig: Rig) =>
  Promise.all(
    [rig.queueUrls, rig.urgentUrls].map((urls) => rig.sqs.send(new PurgeQueueCommand({ QueueUrl: urls.get('hook') }))),
  );

async function startOutage(count: number) {
  const rig = await startRig();
  rig.gateway.random = () => 0.5;
  rig.receivers.answer('hook', 503);
  const backlog = several(count);
  await rig.relay(...backlog);
  return { rig, backlog };
}

test('after three failures the rest are parked, and each probe is the most urgent delivery', async () => {
  const { rig, backlog } = await startOutage(12);
  expect(rig.sent()).toEqual(backlog.slice(0, 3).map(idOf));
  expect(await rig.delivery(backlog[11])).toMatchObject({
    state: 'pending',
    attempts: 0,
    reasonCode: 'destination-down',
    reason: expect.stringContaining('HTTP 503'),
  });

  const warning = anAlert();
  await rig.relay(warning);
  await dropRetryTimers(rig);
  for (let turn = 0; turn < 2; turn++) {
    await rig.later(5);
    await dropRetryTimers(rig);
  }
  expect(rig.sent().slice(3)).toEqual(Array(3).fill(idOf(warning)));
});

test('once it answers, the backlog is woken at once: the urgent first, and then the oldest first', async () => {
  const { rig, backlog } = await startOutage(12);
  const urgent = [anAlert(), aCancel(backlog[5])];
  await rig.relay(...urgent);
  await dropRetryTimers(rig);
  rig.receivers.answer('hook', 204);
  const [sentBefore, wokenBefore] = [rig.sent().length, wakeUps(rig).length];
  // One at a time, so that the order in which they are queued is the order in which they were read.
  let queueing: Promise<unknown> = Promise.resolve();
  const { queues } = rig.gateway.store;
  const wake = queues.wake.bind(queues);
  queues.wake = (...terms) => (queueing = queueing.then(() => wake(...terms))) as Promise<void>;
  await rig.later(5);

  const expected = [...urgent, ...backlog.toSpliced(5, 1)].map(idOf);
  const woken = wakeUps(rig)
    .slice(wokenBefore)
    .filter(({ early }) => early);
  expect(woken.map(({ alertId }) => alertId)).toEqual(expected.slice(1));
  expect(rig.sent().slice(sentBefore).toSorted()).toEqual(expected.toSorted());
  expect(rig.sent()[sentBefore]).toBe(expected[0]);
  expect(woken.map(({ QueueUrl }) => QueueUrl === rig.urgentUrls.get('hook'))).toEqual([
    true,
    ...Array(11).fill(false),
  ]);
});

test('a long outage wakes no parked delivery, and ends at the first probe that is answered', async () => {
  const { rig, backlog } = await startOutage(8);
  for (let turn = 0; turn < 4; turn++) await rig.later(100);
  expect(wakeUps(rig).filter(({ alertId }) => alertId === idOf(backlog[7]))).toHaveLength(1);
  rig.receivers.answer('hook', 204);
  await rig.later(5);
  for (const alert of backlog) expect((await rig.delivery(alert)).state).toBe('delivered');
});

test('a delivery that is parked just as the outage ends is not left behind', async () => {
  const { rig } = await startOutage(3);
  rig.receivers.answer('hook', 204);
  const last = routine();
  rig.table.fate = async ({ body }) => {
    if (!body.includes('destination-down')) return;
    rig.table.mend();
    await rig.later(5);
  };
  await rig.relay(last);
  expect((await rig.delivery(last)).history.map(({ event }) => event)).toEqual(['queue', 'park', 'attempt']);
});

test('a probe heeds Retry-After', async () => {
  const rig = await startRig();
  rig.receivers.answer('hook', (response) => response.writeHead(429, { 'retry-after': '100' }).end());
  await rig.relay(...several(3));
  await rig.later(50);
  expect(rig.sent()).toHaveLength(3);
  await rig.later(51);
  expect(rig.sent()).toHaveLength(4);
});

test('alerts that the destination chokes on do not keep the others parked', async () => {
  const rig = await startRig();
  const poison = several(4, anAlert);
  rig.receivers.answer('hook', (response) =>
    response.writeHead(poison.map(idOf).includes(rig.sent().at(-1)) ? 500 : 204).end(),
  );
  const good = routine();
  await rig.relay(...poison, good);
  expect((await rig.delivery(good)).reasonCode).toBe('destination-down');
  rig.gateway.random = () => 0;
  // Three probes are enough, but a retry's own wake-up can take the delivery that a probe wanted.
  for (let turn = 0; turn < 8; turn++) await rig.later(5);
  expect((await rig.delivery(good)).state).toBe('delivered');

  // They go on failing, and that is no new outage.
  await rig.later(70);
  const next = routine();
  await rig.relay(next);
  expect((await rig.delivery(next)).state).toBe('delivered');
});

test('one alert that keeps failing is no outage', async () => {
  const rig = await startRig();
  rig.receivers.answer('hook', 500);
  await rig.relay(routine());
  for (let turn = 0; turn < 4; turn++) await rig.later(20);
  const next = routine();
  await rig.relay(next);
  expect((await rig.delivery(next)).attempts).toBe(1);
});

test('a parked delivery goes out although its wake-up is lost', async () => {
  const { rig, backlog } = await startOutage(5);
  rig.receivers.answer('hook', 204);
  rig.queues.fate = ({ body }) => (body.includes('early') ? 'before' : undefined);
  await rig.later(5);
  expect((await rig.delivery(backlog[4])).state).toBe('pending');
  await rig.later(60);
  for (const alert of backlog) expect((await rig.delivery(alert)).state).toBe('delivered');
});

test("a parked delivery ends when it expires, and an operator's retry is tried at once", async () => {
  const { rig, backlog } = await startOutage(5);
  await rig.act('retry', backlog[3]);
  await rig.drain();
  expect(rig.sent().at(-1)).toBe(idOf(backlog[3]));
  await rig.later(3601);
  expect(await rig.delivery(backlog[4])).toMatchObject({
    state: 'failed',
    needsPerson: true,
    reasonCode: 'expired',
    reason: 'expired before delivery. Last error: HTTP 503',
  });
});

test('where the sweeper runs once a minute, it sends a minute of probes ahead', async () => {
  const rig = await startRig();
  rig.gateway.sweepSeconds = 60;
  rig.receivers.answer('hook', 503);
  const delays = () =>
    wakeUps(rig)
      .filter(({ probe }) => probe)
      .map(({ DelaySeconds }) => DelaySeconds);
  await rig.relay(...several(3));
  const minute = Array.from({ length: 12 }, (_, index) => 5 * index);
  expect(delays()).toEqual(minute.slice(1));
  await rig.later(30);
  expect(delays().slice(11)).toEqual(minute);
});

test('an outage at one destination parks nothing at another', async () => {
  const rig = await startRig({ destinations: [hook(), hook({ name: 'other' })] });
  rig.receivers.answer('hook', 503);
  const alerts = several(5);
  await rig.relay(...alerts);
  expect([rig.sent('hook').length, rig.sent('other')]).toEqual([3, alerts.map(idOf)]);
});

test('a message that waits for higher priorities makes the same requests, however many those are', async () => {
  const rig = await startDmOpenRig({ destinations: [] });
  const drills = several(2, () => anAlert({ status: 'Exercise' }));
  const requestsFor = async (drill, ahead: number) => {
    for (const alert of several(ahead, anAlert)) await rig.post(alert);
    await rig.post(drill);
    const before = [rig.table.requests.length, rig.queues.requests.length];
    const body = JSON.stringify({ v: 1, alertId: idOf(drill), destination: 'nws' });
    await rig.handlers.deliver({ Records: [{ messageId: '1', body }] }, { getRemainingTimeInMillis: () => 60_000 });
    const made = [rig.table.requests.length - before[0], rig.queues.requests.length - before[1]];
    expect((await rig.delivery(drill, 'nws')).reason).toContain('higher priority');
    return made;
  };
  expect(await requestsFor(drills[0], 2)).toEqual(await requestsFor(drills[1], 12));
});
