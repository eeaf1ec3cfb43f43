// Guarantee 1: accepted means stored.
import { randomBytes } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PurgeQueueCommand } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import { aCancel, anAlert, SAMPLE, sampleWith, xmlOf } from '../support/alerts.ts';
import type { AwsRequest } from '../support/proxy.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

const isCommit = ({ action, body }: AwsRequest) => action === 'PutItem' && body.includes('"receipt"');
const largeAlert = (options = {}) =>
  anAlert({
    ...options,
    info: {
      resource: [{ resourceDesc: 'Map', mimeType: 'image/png', derefUri: randomBytes(500_000).toString('base64') }],
    },
  });

test('one conditional write commits an alert, and nothing is written before it', async () => {
  const rig = await startRig();
  expect((await rig.post(anAlert())).status).toBe(202);
  const writes = rig.table.requests.filter(({ action }) => action !== 'Query');
  expect(writes.filter(isCommit)).toEqual([writes[0]]);
  expect(JSON.parse(writes[0].body).ConditionExpression).toContain('attribute_not_exists');
});

test('an alert that cannot be stored gets 503, and is accepted when sent again', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.table.fate = (request) => (isCommit(request) ? 'before' : undefined);
  const { status, body, headers } = await rig.post(alert);
  expect([status, headers.get('retry-after')]).toEqual([503, '1']);
  expect(body.detail).toContain('send it again');
  expect(await rig.items()).toEqual([]);

  rig.table.mend();
  await rig.relay(alert);
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test("a commit whose first reply is lost is not mistaken for another's", async () => {
  const rig = await startRig();
  let commits = 0;
  rig.table.fate = (request) => (isCommit(request) && commits++ === 0 ? 'after' : undefined);
  expect((await rig.post(anAlert())).status).toBe(202);
  expect(commits).toBe(2);
});

test('a commit whose every reply is lost gets 503, and is delivered once all the same', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.table.fate = (request) => (isCommit(request) ? 'after' : undefined);
  expect((await rig.post(alert)).status).toBe(503);
  rig.table.mend();
  expect((await rig.post(alert)).body).toMatchObject({ outcome: 'duplicate', deliveries: [{ state: 'pending' }] });
  await rig.later(10);
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test.for(['before', 'after'] as const)(
  'wherever the table fails after the commit, %s taking effect, the sweeper finishes the work',
  async (fate) => {
    const rig = await startRig({ destinations: [hook(), radio()] });
    for (let working = 0, failed = true; failed; working++) {
      const alert = anAlert({ lasts: 60 + 30 * working });
      const cancel = aCancel(alert);
      await rig.relay(alert);
      let since = -1;
      failed = false;
      rig.table.fate = (request) => {
        if (since < 0) return void (since = isCommit(request) ? 0 : -1);
        if (since++ < working) return undefined;
        failed = true;
        return fate;
      };
      expect([202, 503]).toContain((await rig.post(cancel)).status);
      rig.table.mend();
      await rig.later(15);

      expect((await rig.alert(alert)).state).toBe('cancelled');
      for (const name of ['hook', 'radio'])
        expect(rig.sent(name).slice(2 * working)).toEqual([alert, cancel].map(idOf));
    }
    expect(rig.sent().length).toBeGreaterThan(10);
  },
);

test('a wake-up that could not be sent, or was lost, is made good by the sweeper', async () => {
  const rig = await startRig();
  const [unsent, lost] = [anAlert(), anAlert()];
  await rig.post(lost);
  await rig.sqs.send(new PurgeQueueCommand({ QueueUrl: rig.urgentUrls.get('hook') }));
  rig.queues.fate = () => 'before';
  expect((await rig.post(unsent)).status).toBe(202);
  rig.queues.mend();
  await rig.drain();
  expect(rig.sent()).toEqual([]);

  await rig.later(11);
  expect(rig.sent().sort()).toEqual([unsent, lost].map(idOf).sort());
});

test('repeated sweeps and wake-ups send nothing twice, and then the sweeper has nothing to read', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  rig.skip(11);
  await Promise.all([rig.sweep(), rig.sweep(), rig.sweep()]);
  await Promise.all([rig.drain(), rig.drain()]);
  rig.skip(600);
  expect(await rig.sweep()).toEqual({ routed: 0, woken: 0, failed: 0 });
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test.for([
  ['not XML', 'hello', 400, 'not XML'],
  ['empty', '', 400, 'empty'],
  ['cut short', SAMPLE.slice(0, 600), 400, 'line'],
  ['a DOCTYPE', sampleWith('<alert ', '<!DOCTYPE alert [<!ENTITY a "b">]><alert '), 400, 'DOCTYPE'],
  ['33 levels', sampleWith('Duty desk', `${'<a>'.repeat(33)}${'</a>'.repeat(33)}`), 400, '32'],
  ['over 4 MiB', sampleWith('Duty desk', 'x'.repeat(4 * 1024 * 1024)), 413, '4 MiB'],
  ['an unknown urgency', sampleWith('>Immediate<', '>Soon<'), 422, 'Soon'],
  ['a feed with no alert', '<feed xmlns="http://www.w3.org/2005/Atom"/>', 422, 'an Atom feed, with no alert'],
  ['an endless identifier', sampleWith('EXAMPLE-2026-0412', 'x'.repeat(1025)), 422, '1024'],
] as const)('a body that is %s is refused with its cause, and changes nothing', async ([, body, status, cause]) => {
  const rig = await startRig();
  const reply = await rig.post(body);
  expect(reply.headers.get('content-type')).toBe('application/problem+json');
  expect(reply.body).toMatchObject({ status, detail: expect.stringContaining(cause) });
  expect([reply.status, await rig.items(), rig.queues.requests]).toEqual([status, [], []]);
});

test('a large alert goes to the blob store, where a conflicting post cannot touch it', async () => {
  const rig = await startRig();
  const alert = largeAlert();
  await rig.post(alert);
  const blobs = await readdir(rig.folder);
  expect(blobs).toEqual([expect.stringMatching(/^[\da-f]{64}$/)]);

  expect((await rig.post(largeAlert({ identifier: alert.identifier, sent: alert.sent }))).status).toBe(409);
  expect(await readdir(rig.folder)).toEqual(blobs);
  await rig.drain();
  expect(rig.events()[0].data.cap).toBe(xmlOf(alert));
});

test('a delivery whose blob has gone says so, and ends as failed', async () => {
  const rig = await startRig();
  const alert = largeAlert();
  await rig.post(alert);
  await rm(join(rig.folder, (await readdir(rig.folder))[0]));
  await rig.drain();
  expect(await rig.delivery(alert)).toMatchObject({
    state: 'pending',
    reason: expect.stringContaining('could not prepare'),
  });
  await rig.later(3601);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'failed', needsPerson: true });
});
