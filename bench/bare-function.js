// The least that a function which stores and queues can do: the yardstick for the API function's cold start.
import { DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';

const dynamo = new DynamoDBClient({});
const sqs = new SQSClient({ useQueueUrlAsEndpoint: false });

export async function handler({ body }) {
  const Item = { pk: { S: 'bare' }, sk: { S: 'bare' }, body: { S: body } };
  await dynamo.send(new PutItemCommand({ TableName: process.env.CAPGW_TABLE, Item }));
  await sqs.send(new SendMessageCommand({ QueueUrl: `${process.env.CAPGW_QUEUE_PREFIX}hook1`, MessageBody: 'bare' }));
  return { statusCode: 202 };
}
