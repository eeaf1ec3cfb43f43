import { randomBytes } from 'node:crypto';
import { UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { CreateBucketCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { Contents } from '../../lib/store/contents.ts';
import { s3Blobs } from '../../lib/store/s3-blobs.ts';
import { startQueues, TABLE_NAME } from '../../local/services.ts';
import { aCancel, anAlert } from '../support/alerts.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

test('every kind of item, and every queue message, carries the format version', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert();
  await rig.relay(alert, aCancel(alert));
  const items = await rig.items();
  const kinds = new Set(items.map(({ sk }) => sk.S!.split('#')[1] ?? sk.S));
  expect(kinds).toEqual(new Set(['alert', 'delivery', 'follower', 'claim', 'health']));
  expect(new Set(items.map(({ v }) => v.N))).toEqual(new Set(['1']));
  const messages = rig.queues.requests.map(({ body }) => JSON.parse(JSON.parse(body).MessageBody));
  expect(messages).toHaveLength(4);
  for (const message of messages)
    expect(message).toMatchObject({ v: 1, alertId: expect.any(String), destination: expect.any(String) });
});

test('an item that a later release wrote is refused by its version, not misread', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  const { pk, sk } = (await rig.items())[0];
  const change = { UpdateExpression: 'SET v = :v', ExpressionAttributeValues: { ':v': { N: '99' } } };
  await rig.dynamo.send(new UpdateItemCommand({ TableName: TABLE_NAME, Key: { pk, sk }, ...change }));
  expect((await rig.request('GET', `/v1/alerts/${idOf(alert)}`)).status).toBe(500);
  expect(rig.logs.at(-1)!.cause).toContain('has format version 99');
});

test('large content goes to S3 under its hash, and comes back whole', async () => {
  const { aws, stop } = await startQueues([]);
  const s3 = new S3Client({ ...aws, forcePathStyle: true });
  onTestFinished(async () => {
    s3.destroy();
    await stop();
  });
  await s3.send(new CreateBucketCommand({ Bucket: 'blobs' }));
  const contents = new Contents(s3Blobs('blobs', aws));
  const [small, large] = [10, 500_000].map((length) => randomBytes(length).toString('base64'));
  const saved = await Promise.all([small, large, large].map((payload) => contents.savePayload(payload)));

  expect(await Promise.all(saved.map((content) => contents.loadPayload(content)))).toEqual([small, large, large]);
  const listed = await s3.send(new ListObjectsV2Command({ Bucket: 'blobs' }));
  expect(listed.Contents!.map(({ Key }) => ({ blob: Key }))).toEqual([saved[1]]);
  await expect(contents.loadPayload({ blob: 'absent' })).rejects.toMatchObject({ name: 'NoSuchKey' });
});
