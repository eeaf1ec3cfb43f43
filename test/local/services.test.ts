import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoDBClient, ScanCommand } from '@aws-sdk/client-dynamodb';
import { expect, test } from 'vitest';
import { startTable, TABLE_NAME } from '../../local/services.ts';

// A request that outlives the table's database throws where nothing catches it, and that fails the run.
test('the table stops cleanly while it has requests in hand, whose client has gone', async () => {
  for (let round = 0; round < 20; round++) {
    const table = await startTable();
    const client = new DynamoDBClient({ ...table.aws, maxAttempts: 1 });
    const scan = () => client.send(new ScanCommand({ TableName: TABLE_NAME }));
    await Promise.all(Array.from({ length: 10 }, scan));
    const scans = Promise.allSettled(Array.from({ length: 10 }, scan));
    for (let turn = 0; turn < round % 5; turn++) await new Promise(setImmediate);
    client.destroy();
    await table.stop();
    await scans;
    await sleep(5);
    await expect(scan()).rejects.toThrow('ECONNREFUSED');
  }
});
