import { setTimeout as sleep } from 'node:timers/promises';
import { ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import { expect, onTestFinished, test } from 'vitest';
import { fileBlobs } from '../../lib/store/file-blobs.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { TABLE_NAME } from '../../local/services.ts';
import { SlowLanes } from '../../local/slow-lanes.ts';
import { handleBatch } from '../../local/triggers.ts';
import { anAlert } from '../support/alerts.ts';
import { startRig } from '../support/rig.ts';

async function startLanes() {
  const rig = await startRig();
  const lanes = new SlowLanes(rig.gateway, {
    table: { name: TABLE_NAME, aws: { ...rig.tableAws, endpoint: rig.table.url } },
    queues: { urls: rig.queueUrls, aws: { ...rig.tableAws, endpoint: rig.queues.url } },
    blobs: fileBlobs(rig.folder),
  });
  onTestFinished(() => lanes.close());
  const worker = lanes.worker('hook');

  /** The most requests that the table had in hand at once during `work`. */
  async function widthOf(work: () => Promise<unknown>) {
    let [open, most] = [0, 0];
    rig.table.fate = async ({ body }) => {
      // Both lanes share the gateway's own record of health.
      if (body.includes('destination#')) return;
      most = Math.max(most, ++open);
      await sleep(20);
      open -= 1;
    };
    await work();
    rig.table.mend();
    return most;
  }
  /** Posts four alerts, and gives them to the worker in two batches at once. */
  async function deliverFour() {
    const alerts = Array.from({ length: 4 }, () => anAlert());
    for (const alert of alerts) await rig.post(alert);
    const QueueUrl = rig.queueUrls.get('hook')!;
    const { Messages = [] } = await rig.sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
    const batches = [Messages.slice(0, 2), Messages.slice(2)];
    const width = await widthOf(() => Promise.all(batches.map((each) => handleBatch(rig.sqs, QueueUrl, worker, each))));
    const states = await Promise.all(alerts.map(async (alert) => (await rig.delivery(alert)).state));
    return { isSlow: width === 1, states: [...new Set(states)] };
  }
  return { rig, lanes, widthOf, deliverFour };
}

test('a worker is slow from a failed attempt until the next that succeeds', async () => {
  const { rig, deliverFour } = await startLanes();
  const busy = (response) => response.writeHead(503, { 'retry-after': '600' }).end();
  rig.receivers.answer('hook', busy);
  expect(await deliverFour()).toEqual({ isSlow: false, states: ['pending'] });
  expect(await deliverFour()).toEqual({ isSlow: true, states: ['pending'] });
  rig.receivers.answer('hook', 204);
  expect(await deliverFour()).toEqual({ isSlow: true, states: ['delivered'] });
  expect(await deliverFour()).toEqual({ isSlow: false, states: ['delivered'] });
});

test('the sweeper makes one request of the table at a time, and still wakes everything', async () => {
  const { rig, lanes, widthOf } = await startLanes();
  for (let count = 0; count < 4; count++) await rig.post(anAlert());
  rig.skip(600);
  const sweep = async () => expect(await lanes.sweeper()({}, lambdaContext('sweep', 60))).toMatchObject({ woken: 4 });
  expect(await widthOf(sweep)).toBe(1);
  expect(await widthOf(rig.sweep)).toBeGreaterThan(1);
});
