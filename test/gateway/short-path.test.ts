// The common cases take few requests, and give up no guarantee for it.
import { PurgeQueueCommand } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { hook, idOf, startRig, type Rig } from '../support/rig.ts';

const hooks = (count: number) => Array.from({ length: count }, (_, index) => hook({ name: `hook${index}` }));
const requestsOf = (rig: Rig) => rig.table.requests.length + rig.queues.requests.length;
const idsIn = async (rig: Rig, path: string) => (await rig.get(path)).alerts.map(({ id }) => id);

async function requestsFor(rig: Rig, work: () => Promise<unknown>) {
  const before = requestsOf(rig);
  await work();
  return requestsOf(rig) - before;
}

test.for([
  [1, 3, 3],
  [3, 5, 10],
])('a plain alert to %i webhooks takes %i requests before its 202, and %i after', async ([count, before, after]) => {
  const rig = await startRig({ destinations: hooks(count) });
  await rig.relay(anAlert());
  expect([await requestsFor(rig, () => rig.post(anAlert())), await requestsFor(rig, rig.drain)]).toEqual([
    before,
    after,
  ]);
  rig.skip(60);
  expect(await rig.sweep()).toEqual({ routed: 0, woken: 0, failed: 0 });
});

test('before any worker has seen it, an alert is in the feed, the lists and the backlog', async () => {
  const rig = await startRig({ destinations: hooks(2) });
  const [older, alert] = [anAlert(), anAlert()];
  rig.receivers.answer('hook0', 503);
  await rig.relay(older);
  await rig.post(alert);
  await rig.drain(['hook1']);
  for (const query of ['state=active', 'delivery=pending'])
    expect(await idsIn(rig, `/v1/alerts?${query}`)).toEqual([alert, older].map(idOf));
  expect((await rig.request('GET', '/v1/feed.atom')).bytes.toString()).toContain(idOf(alert));
  expect((await rig.get('/v1/destinations')).destinations.map(({ backlog }) => backlog)).toEqual([2, 0]);
});

test('an operator can discard a delivery that no worker has seen', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  expect((await rig.act('discard', alert)).body.state).toBe('skipped');
  await rig.later(60);
  expect(rig.sent()).toEqual([]);
});

test('where one wake-up of several is lost, the sweeper makes that delivery and repeats no other', async () => {
  const rig = await startRig({ destinations: hooks(3) });
  const alert = anAlert();
  await rig.post(alert);
  await rig.sqs.send(new PurgeQueueCommand({ QueueUrl: rig.urgentUrls.get('hook1') }));
  await rig.drain();
  await rig.later(6);
  expect(hooks(3).map(({ name }) => rig.sent(name))).toEqual(Array(3).fill([idOf(alert)]));
});

test('an Alert whose Cancel came first is neither sent nor in the feed, even if its routing fails', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.relay(cancel);
  rig.table.fate = ({ action }) => (action === 'Query' ? 'before' : undefined);
  expect((await rig.post(alert)).status).toBe(202);
  rig.table.mend();
  expect((await rig.request('GET', '/v1/feed.atom')).bytes.toString()).not.toContain(idOf(alert));
  expect((await rig.act('retry', alert)).status).toBe(409);
  await rig.later(60);
  expect(rig.sent()).toEqual([idOf(cancel)]);
});

test.for(['its parent', 'all before it'])(
  'where each message names %s, a Cancel of a chain of 20 takes at most twice the requests of a chain of 2',
  async (names) => {
    const rig = await startRig();
    const cancelChainOf = async (length: number) => {
      const chain: Alert[] = [anAlert()];
      const named = () => (names === 'its parent' ? chain.slice(-1) : chain);
      while (chain.length < length - 1) chain.push(anUpdate(named()));
      await rig.relay(...chain);
      const requests = await requestsFor(rig, () => rig.relay(aCancel(named())));
      expect(rig.events().at(-1).data.replaces).toEqual(chain.map(idOf));
      return requests;
    };
    const [short, long] = [await cancelChainOf(2), await cancelChainOf(20)];
    expect(long).toBeLessThanOrEqual(2 * short);
    expect([
      await idsIn(rig, '/v1/alerts?state=superseded'),
      (await idsIn(rig, '/v1/alerts?state=cancelled')).length,
    ]).toEqual([[], 22]);
  },
);

test("the workers of a wide alert and its Cancel do not read each other's deliveries", async () => {
  const rig = await startRig({ destinations: hooks(17) });
  const alert = anAlert();
  const cancel = aCancel(alert);
  for (const message of [alert, cancel]) {
    await rig.post(message);
    rig.table.requests.length = 0;
    await rig.drain();
    const queries = rig.table.requests.filter(({ action }) => action === 'Query');
    expect(queries.map(({ body }) => body.includes('#follower#'))).toEqual(
      Array(message === cancel ? 17 : 0).fill(true),
    );
  }
  await rig.later(60);
  expect(hooks(17).map(({ name }) => rig.sent(name))).toEqual(Array(17).fill([alert, cancel].map(idOf)));
  expect(await rig.sweep()).toEqual({ routed: 0, woken: 0, failed: 0 });
});
