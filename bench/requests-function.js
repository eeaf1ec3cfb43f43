// The kinds of request that the API function makes for its first alert, in their order, and none of its code.
import { DynamoDBClient, PutItemCommand, QueryCommand } from '@aws-sdk/client-dynamodb';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';

const secrets = new SecretsManagerClient({ cacheMiddleware: true });
const dynamo = new DynamoDBClient({ cacheMiddleware: true });
const sqs = new SQSClient({ cacheMiddleware: true, useQueueUrlAsEndpoint: false });

const Key = { pk: { S: 'requests' }, sk: { S: 'requests' } };
const TableName = process.env.CAPGW_TABLE;
const withValue = { TableName, ExpressionAttributeValues: { ':value': Key.pk } };

export async function handler({ body }) {
  await secrets.send(new GetSecretValueCommand({ SecretId: 'key' }));
  await dynamo.send(new PutItemCommand({ TableName, Item: { ...Key, body: { S: body } } }));
  await dynamo.send(new QueryCommand({ ...withValue, KeyConditionExpression: 'pk = :value' }));
  await sqs.send(new SendMessageCommand({ QueueUrl: `${process.env.CAPGW_QUEUE_PREFIX}hook1`, MessageBody: 'bare' }));
  return { statusCode: 202 };
}
