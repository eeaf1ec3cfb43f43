import { join } from 'node:path';
import { DynamoDBClient, PutItemCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { Level } from 'level';
import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { mendIndexes } from '../../local/mend-indexes.ts';
import { startTable, TABLE_NAME } from '../../local/services.ts';
import { aDistinctAlert, aSite, PARTNER_AND_RADIO, PATIENTLY, post } from '../cli/site.ts';
import { cleanUp, scratchFolder } from '../support/process.ts';

afterEach(cleanUp);

test('after kill -9 under load and a restart, every alert that got a 202 is delivered', async () => {
  const site = await aSite(PARTNER_AND_RADIO);
  onTestFinished(site.close);
  // So that the kill is sure to find some deliveries leased, and others queued behind them.
  site.answers.set('partner', 'silence');
  const first = await site.serve();

  const accepted: string[] = [];
  const postUntilKilled = async () => {
    for (;;) {
      const { status, id } = await post(first.url, aDistinctAlert());
      if (status === 202 && accepted.push(id) === 60) await first.stop('SIGKILL');
    }
  };
  await Promise.allSettled(Array.from({ length: 8 }, postUntilKilled));
  expect(accepted.length).toBeGreaterThanOrEqual(60);
  expect((await first.ended).code).toBeNull();

  site.answers.clear();
  const unanswered = new Set(site.received.filter(({ destination }) => destination === 'partner'));
  expect(unanswered.size).toBeGreaterThan(0);
  const second = await site.serve();
  const missing = () =>
    accepted.flatMap((id) =>
      Object.keys(PARTNER_AND_RADIO)
        .filter((destination) => site.receivedOf(id, destination).every((each) => unanswered.has(each)))
        .map((destination) => `${id} to ${destination}`),
    );
  await expect.poll(missing, PATIENTLY).toEqual([]);

  for (const { data, webhookId } of unanswered) {
    expect(site.receivedOf(data.id, 'partner').at(-1)?.webhookId).toBe(webhookId);
  }
  const { stdout, stderr } = await second.stop();
  expect(stdout + stderr).toContain('recovered after an unclean stop');
}, 90_000);

describe('mendIndexes', () => {
  async function withTable<Result>(folder: string, use: (client: DynamoDBClient) => Promise<Result>) {
    const table = await startTable(folder);
    const client = new DynamoDBClient(table.aws);
    try {
      return await use(client);
    } finally {
      client.destroy();
      await table.stop();
    }
  }

  async function aTableOf(...names: string[]) {
    const folder = join(scratchFolder(), 'table');
    await withTable(folder, async (client) => {
      for (const name of names) {
        const Item = { pk: { S: name }, sk: { S: 'item' }, arrivalList: { S: 'all' }, arrival: { S: name } };
        await client.send(new PutItemCommand({ TableName: TABLE_NAME, Item }));
      }
    });
    return folder;
  }

  /** Does to dynalite's files what a kill between two of its writes does. */
  async function damage(folder: string, change: (db: Level, entries: [string, string][]) => Promise<void>) {
    const db = new Level(folder);
    await change(db, await db.iterator().all());
    await db.close();
  }

  const remove = (folder: string, kind: 'index' | 'item', name: string) =>
    damage(folder, (db, entries) =>
      db.del(entries.find(([key, value]) => key.startsWith(kind) && value.includes(`"${name}"`))![0]),
    );

  const listed = (folder: string) =>
    withTable(folder, async (client) => {
      const { Items = [] } = await client.send(new ScanCommand({ TableName: TABLE_NAME, IndexName: 'arrivals' }));
      return Items.map(({ pk }) => pk.S).sort();
    });

  test('restores a missing row, and removes a phantom', async () => {
    const folder = await aTableOf('missing', 'phantom', 'sound');
    await remove(folder, 'index', 'missing');
    await remove(folder, 'item', 'phantom');
    expect(await listed(folder)).toEqual(['phantom', 'sound']);

    expect(await mendIndexes(folder, TABLE_NAME)).toBe(2);
    expect(await listed(folder)).toEqual(['missing', 'sound']);
  });

  test('changes nothing in a sound table', async () => {
    expect(await mendIndexes(await aTableOf('one', 'two'), TABLE_NAME)).toBe(0);
  });

  test('lets a table be used whose creation was cut short', async () => {
    const folder = await aTableOf('one');
    await damage(folder, async (db) => {
      const key = `table~${TABLE_NAME}`;
      await db.put(key, (await db.get(key)).replaceAll('"ACTIVE"', '"CREATING"'));
    });
    await mendIndexes(folder, TABLE_NAME);
    expect(await listed(folder)).toEqual(['one']);
  });

  test('has nothing to do before there is a table', async () => {
    expect(await mendIndexes(join(scratchFolder(), 'table'), TABLE_NAME)).toBe(0);
  });
});
