// Faults between the gateway and its table, each at the worst moment.
import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import type { AwsRequest } from '../support/proxy.ts';
import { hook, idOf, radio, startRig, type Rig } from '../support/rig.ts';

const DAY = 86_400;
const isWrite = ({ action }: AwsRequest) => !/Query|Get/.test(action);

test.for([
  ['its follower mark', '#follower#'],
  ['the end of its warning', ':ending'],
])('a Cancel that cannot write %s gets 503, and its repeat stops the warning', async ([, write]) => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert();
  const cancel = aCancel(alert);
  await rig.post(alert);
  rig.table.fate = (request) => (isWrite(request) && request.body.includes(write) ? 'before' : undefined);
  expect([(await rig.post(cancel)).status, (await rig.post(cancel)).status]).toEqual([503, 503]);

  rig.table.mend();
  expect((await rig.post(cancel)).body).toMatchObject({ outcome: 'duplicate' });
  await rig.drain();
  expect([rig.sent('hook'), rig.sent('radio')]).toEqual([[idOf(cancel)], []]);
});

test('whichever of its requests fail, a Cancel that gets a 2xx has stopped its warning', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const statuses = new Set<number>();
  for (let working = 0, hasFailed = true; hasFailed; working++) {
    const alert = anAlert({ lasts: 60 + 30 * working });
    await rig.post(alert);
    let requests = 0;
    rig.table.fate = () => (requests++ < working ? undefined : 'before');
    const { status } = await rig.post(aCancel(alert));
    hasFailed = requests > working;
    rig.table.mend();
    await rig.drain();
    statuses.add(status);
    expect([...rig.sent('hook'), ...rig.sent('radio')].includes(idOf(alert)) && status).not.toBe(202);
  }
  expect(statuses).toEqual(new Set([202, 503]));
});

test.for([1, 3])('a lease whose reply is lost %i times leaves no doubt that the alert arrived', async (lost) => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  let leases = 0;
  rig.table.fate = ({ action, body }) =>
    action === 'UpdateItem' && body.includes('#leasedUntil') && leases++ < lost ? 'after' : undefined;
  rig.receivers.answer('radio', 503);
  await rig.drain();
  expect([leases > 1, rig.sent()]).toEqual([true, [idOf(alert)]]);

  rig.receivers.answer('radio', 204);
  await rig.relay(aCancel(alert));
  expect(rig.events().map(({ type }) => type)).toEqual(['eas.activate']);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'skipped', mayHaveArrived: false });
});

test('a repeated lease does not hide the doubt that a stopped worker left', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.post(alert);
  rig.table.fate = (request) => (isWrite(request) && rig.sent().length > 0 ? 'before' : undefined);
  await rig.drain();
  let leases = 0;
  rig.table.fate = ({ body }) => (body.includes('#leasedUntil') && leases++ === 0 ? 'after' : undefined);
  rig.receivers.answer('radio', 503);
  await rig.later(30);

  rig.receivers.answer('radio', 204);
  await rig.relay(aCancel(alert));
  expect(rig.events().map(({ type }) => type)).toEqual(['eas.activate', 'eas.activate', 'eas.cancel']);
});

async function daysKept(rig: Rig, alert) {
  const own = (await rig.items()).filter(
    ({ pk, sk }) => pk.S!.includes(idOf(alert).slice(0, 24)) && !sk.S!.includes('#follower#'),
  );
  return own.map(({ ttl }) => Math.round((Number(ttl.N) - rig.now() / 1000) / DAY));
}

test("a worker's save does not undo the longer retention that its chain was given meanwhile", async () => {
  const rig = await startRig({ settings: { retentionDays: 1 } });
  const alert = anAlert();
  const arrival = rig.receivers.holdNext('hook');
  const sending = rig.relay(alert);
  const answer = await arrival;
  await rig.post(anUpdate(alert, { lasts: 10 * 24 * 60 }));
  answer();
  await sending;
  expect(await daysKept(rig, alert)).toEqual([11, 11]);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', attempts: 1 });
});

test('a delivery whose item is created after its chain was given longer is kept as long', async () => {
  const rig = await startRig({ settings: { retentionDays: 1 } });
  const alert = anAlert();
  await rig.post(alert);
  await rig.post(anUpdate(alert, { msgType: 'Ack', lasts: 10 * 24 * 60 }));
  await rig.drain();
  expect(await daysKept(rig, alert)).toEqual([11, 11]);
});
