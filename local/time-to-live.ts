// What DynamoDB does by itself, and dynalite does not: remove the items whose TTL has passed.
import { DeleteItemCommand, DynamoDBClient, paginateScan } from '@aws-sdk/client-dynamodb';
import type { AwsSettings } from '../lib/store/aws.ts';
import { TTL_ATTRIBUTE } from '../lib/store/definition.ts';
import { TABLE_NAME } from './services.ts';

export async function removeExpiredItems(aws: AwsSettings, now: number, signal?: AbortSignal): Promise<void> {
  const client = new DynamoDBClient(aws);
  const hasExpired = '#ttl <= :now';
  const common = {
    TableName: TABLE_NAME,
    ExpressionAttributeNames: { '#ttl': TTL_ATTRIBUTE },
    ExpressionAttributeValues: { ':now': { N: String(now / 1000) } },
  };
  try {
    const pages = paginateScan({ client }, { ...common, FilterExpression: hasExpired, ProjectionExpression: 'pk, sk' });
    for await (const { Items = [] } of pages) {
      for (const Key of Items) {
        if (signal?.aborted) return;
        await client
          .send(new DeleteItemCommand({ ...common, Key, ConditionExpression: hasExpired }))
          .catch(unlessKeptLonger);
      }
      if (signal?.aborted) return;
    }
  } finally {
    client.destroy();
  }
}

function unlessKeptLonger(fault: unknown): void {
  if ((fault as Error).name !== 'ConditionalCheckFailedException') throw fault;
}
