// The lanes and the gate, as `capgw serve` wires them, over the rig's table and queues.
import { setTimeout as sleep } from 'node:timers/promises';
import { ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { apiHandler } from '../../functions/api.ts';
import { MOST_ROUTINE_POSTS } from '../../lib/api/admission-gate.ts';
import { CALL_LIMIT } from '../../lib/store/aws.ts';
import { fileBlobs } from '../../lib/store/file-blobs.ts';
import { httpApi } from '../../local/http-api.ts';
import { Lane } from '../../local/lane.ts';
import { Lanes, WIDTH } from '../../local/lanes.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { TABLE_NAME } from '../../local/services.ts';
import { handleBatch } from '../../local/triggers.ts';
import { aCancel, anAlert, xmlOf } from '../support/alerts.ts';
import { hook, idOf, startRig } from '../support/rig.ts';

const PATIENTLY = { timeout: 30_000, interval: 10 };
const aRoutineAlert = (fields = {}) => anAlert({ ...fields, info: { severity: 'Minor', urgency: 'Future' } });
const several = (length: number, make = aRoutineAlert) => Array.from({ length }, () => make());

async function startLanes(destinations = [hook()]) {
  const rig = await startRig({ destinations });
  const settings = {
    table: { name: TABLE_NAME, aws: { ...rig.tableAws, endpoint: rig.table.url } },
    queues: { urls: rig.queueUrls, aws: { ...rig.tableAws, endpoint: rig.queues.url } },
    blobs: fileBlobs(rig.folder),
  };
  const lanes = new Lanes(rig.gateway, settings);
  const client = { name: 'eoc', roles: ['post'], senders: ['*'] };
  const server = httpApi(apiHandler(rig.gateway, async () => () => client as never, lanes.gate));
  lanes.giveWayTo(server);
  const url = await listenOnLoopback(server);
  onTestFinished(() => closeServer(server).then(() => lanes.close()));

  async function post(alert) {
    const init = { method: 'POST', headers: { authorization: 'Bearer key' } };
    const response = await fetch(`${url}/v1/alerts`, { ...init, body: alert.identifier ? xmlOf(alert) : alert });
    return { alert, status: response.status, headers: response.headers, body: await response.json() };
  }
  /** Takes all that is in a destination's queue, and gives a function that has the worker deliver it. */
  async function receive(name: string, priority: 'urgent' | 'routine' = 'routine') {
    const [QueueUrl, worker, batches] = [rig.queueUrls.get(name)!, lanes.worker(name, priority), [] as never[]];
    for (;;) {
      const { Messages = [] } = await rig.sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      if (Messages.length === 0) break;
      batches.push(Messages as never);
    }
    return () => Promise.all(batches.map((batch) => handleBatch(rig.sqs, QueueUrl, worker, batch)));
  }
  /** Holds the table's requests about these alerts, until the returned function is called. */
  function hold(alerts) {
    const partitions = alerts.map((alert) => idOf(alert).slice(0, 24));
    const held = { count: 0, release: () => {} };
    const released = new Promise<void>((resolve) => (held.release = resolve));
    rig.table.fate = ({ body }) => {
      if (!partitions.some((partition) => body.includes(partition))) return;
      held.count++;
      return released;
    };
    return held;
  }
  /** The most requests that the table had in hand at once during `work`. */
  async function widthOf(work: () => Promise<unknown>, counts = (body: string) => !body.includes('destination#')) {
    let [open, most] = [0, 0];
    const { fate } = rig.table;
    rig.table.fate = async (request) => {
      if (!counts(request.body)) return fate(request);
      most = Math.max(most, ++open);
      await sleep(30);
      open -= 1;
    };
    await work();
    rig.table.fate = fate;
    return most;
  }
  return { rig, settings, lanes, post, receive, hold, widthOf };
}

test('routine posts past the limit get 503 and store nothing, while a warning and a Cancel are accepted', async () => {
  const { rig, post, hold } = await startLanes();
  const alerts = several(MOST_ROUTINE_POSTS + 10);
  const held = hold(alerts);
  const answered: Awaited<ReturnType<typeof post>>[] = [];
  const posts = alerts.map(async (alert) => answered.push(await post(alert)));
  await vi.waitUntil(() => answered.length === 10, PATIENTLY);

  const refused = [...answered];
  for (const { status, headers, body } of refused)
    expect([status, headers.get('retry-after'), body.detail]).toEqual([503, '2', expect.stringContaining('busy')]);
  expect((await post(anAlert())).status).toBe(202);
  expect((await post(aCancel(anAlert()))).status).toBe(202);
  expect((await post('<alert>')).status).toBe(400);
  expect(held.count).toBeLessThanOrEqual(WIDTH.routine);

  held.release();
  await Promise.all(posts);
  expect(answered.slice(10).map(({ status }) => status)).toEqual(Array(MOST_ROUTINE_POSTS).fill(202));
  const stored = JSON.stringify(await rig.items());
  expect(refused.filter(({ alert }) => stored.includes(alert.identifier))).toEqual([]);
  expect((await post(refused[0].alert)).status).toBe(202);
});

test('urgent posts wait their turn however many there are, and each is parsed once', async () => {
  const { rig, post, widthOf } = await startLanes();
  const alerts = several(2 * MOST_ROUTINE_POSTS, anAlert);
  const read = vi.spyOn(rig.gateway, 'read');
  const width = await widthOf(async () => {
    const replies = await Promise.all(alerts.map(post));
    expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([202]));
  });
  expect(width).toBeLessThanOrEqual(WIDTH.urgent);
  expect(read).toHaveBeenCalledTimes(alerts.length);
});

test("a request's time limit does not run while it waits in its lane", async () => {
  const { rig, settings } = await startLanes();
  const { store } = new Lane(rig.gateway, settings, () => 1).gateway;
  onTestFinished(() => store.close());
  rig.table.requests.length = 0;
  rig.table.fate = () => sleep(CALL_LIMIT / 5);
  await Promise.all(Array.from({ length: 6 }, () => store.ping()));
  expect(rig.table.requests).toHaveLength(6);
});

test('routine deliveries that fill their lane hold up neither a post nor an urgent delivery', async () => {
  const { rig, post, receive, hold } = await startLanes();
  const alerts = several(30);
  for (const alert of alerts) await rig.post(alert);
  const deliverRoutine = await receive('hook');
  const held = hold(alerts);
  const routine = deliverRoutine();
  await vi.waitUntil(() => held.count >= WIDTH.routine, PATIENTLY);

  const warning = anAlert();
  expect((await post(warning)).status).toBe(202);
  await receive('hook', 'urgent').then((deliver) => deliver());
  expect((await post(aRoutineAlert())).status).toBe(202);
  expect([rig.sent(), held.count]).toEqual([[idOf(warning)], WIDTH.routine]);
  held.release();
  await routine;
  expect(rig.sent()).toEqual(expect.arrayContaining(alerts.map(idOf)));
});

test('routine deliveries go on, one request at a time, while urgent work is under way', async () => {
  const { rig, post, receive, hold, widthOf } = await startLanes();
  const [alerts, warning] = [several(4), anAlert()];
  for (const alert of alerts) await rig.post(alert);
  const deliver = await receive('hook');
  const held = hold([warning]);
  const posted = post(warning);
  await vi.waitUntil(() => held.count > 0, PATIENTLY);
  expect(await widthOf(deliver, (body) => alerts.some((alert) => body.includes(idOf(alert).slice(0, 24))))).toBe(1);
  expect(rig.sent()).toHaveLength(4);
  held.release();
  await posted;
});

const only = (name: string) => hook({ name, match: { senders: [`${name}@ema.example`] } });
const forOnly = (name: string) => aRoutineAlert({ sender: `${name}@ema.example` });

test("one destination's backlog does not go before another's only alert", async () => {
  const { rig, receive } = await startLanes([only('busy'), only('quiet')]);
  for (const alert of [...several(40, () => forOnly('busy')), forOnly('quiet')]) await rig.post(alert);
  const deliveries = [await receive('busy'), await receive('quiet')];
  let before = NaN;
  rig.receivers.answer('quiet', (response) => {
    before = rig.receivers.requestsTo('busy').length;
    response.writeHead(204).end();
  });
  await Promise.all(deliveries.map((deliver) => deliver()));
  expect(before).toBeLessThan(20);
});

test('deliveries that wait for a silent destination take no room from another', async () => {
  const { rig, receive } = await startLanes([only('silent'), only('live')]);
  const unanswered: (() => void)[] = [];
  rig.receivers.answer('silent', (response) => unanswered.push(() => response.writeHead(204).end()));
  for (const alert of [...several(3 * WIDTH.routine, () => forOnly('silent')), forOnly('live')]) await rig.post(alert);
  const hanging = (await receive('silent'))();
  await vi.waitUntil(() => unanswered.length === 3 * WIDTH.routine, PATIENTLY);
  await receive('live').then((deliver) => deliver());
  expect(rig.sent('live')).toHaveLength(1);
  for (const answer of unanswered) answer();
  await hanging;
});

test('a worker is slow from a failed attempt until the next that succeeds', async () => {
  const { rig, receive, widthOf } = await startLanes();
  async function isSlow(count: number) {
    for (const alert of several(count)) await rig.post(alert);
    return (await widthOf(await receive('hook'))) === 1;
  }
  rig.receivers.answer('hook', (response) => response.writeHead(503, { 'retry-after': '100' }).end());
  expect(await isSlow(2)).toBe(false);
  rig.receivers.answer('hook', 204);
  expect(await isSlow(2)).toBe(true);
  expect(await isSlow(2)).toBe(false);
});

test('the sweeper makes one request of the table at a time, and still finds everything', async () => {
  const { rig, lanes, receive, widthOf } = await startLanes();
  for (const alert of several(4)) await rig.post(alert);
  // Their wake-ups are lost.
  await receive('hook');
  rig.skip(600);
  expect(await widthOf(() => lanes.sweep())).toBe(1);
  expect(await widthOf(rig.sweep)).toBeGreaterThan(1);
  await rig.drain();
  expect(rig.sent()).toHaveLength(4);
});
