// An AWS account on loopback, made from a template. Every request passes one door, which holds it to its function's role.
import { createServer, request as httpRequest, type IncomingMessage, type ServerResponse } from 'node:http';
import { CreateTableCommand, DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateSecretCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { CreateQueueCommand, SQSClient } from '@aws-sdk/client-sqs';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { startQueues, startTable, type Service } from '../../local/services.ts';
import { ACCOUNT, allows, arnOf, REGION, type Json, type Template } from './template.ts';

export interface Call {
  caller: string;
  action: string;
  resource: string;
  allowed: boolean;
  input: Json;
}

const S3_ACTIONS: Record<string, string> = { GET: 'GetObject', PUT: 'PutObject', DELETE: 'DeleteObject' };

function resourceOf(service: string, input: Json, path: string): string {
  if (service === 's3') return `arn:aws:s3:::${path.slice(1).split('?')[0]}`;
  if (service === 'secretsmanager') return arnOf(service, `secret:${input.SecretId}-Ab12Cd`);
  if (service === 'sqs')
    return arnOf(service, input.QueueUrl.replace(`https://sqs.${REGION}.amazonaws.com/${ACCOUNT}/`, ''));
  if (service === 'dynamodb') {
    // A batch names its tables as keys. One that names several matches no role.
    const table = input.TableName ?? Object.keys(input.RequestItems).join();
    return arnOf(service, `table/${table}${input.IndexName ? `/index/${input.IndexName}` : ''}`);
  }
  const [{ EventBusName }] = input.Entries;
  return EventBusName.startsWith('arn:') ? EventBusName : arnOf(service, `event-bus/${EventBusName}`);
}

export function answer(response: ServerResponse, status: number, body: object) {
  response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(body));
}

function passOn(target: string, { method, url, headers }: IncomingMessage, body: Buffer, response: ServerResponse) {
  // The body is already in hand.
  delete headers.expect;
  httpRequest(target + url, { method, headers: { ...headers, 'content-length': body.length } }, (reply) =>
    reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
  )
    .on('error', () => response.destroy())
    .end(body);
}

export type Account = Awaited<ReturnType<typeof openAccount>>;

async function storeSecrets({ aws }: Service, secrets: Record<string, string>) {
  const client = new SecretsManagerClient(aws);
  for (const [Name, SecretString] of Object.entries(secrets))
    await client.send(new CreateSecretCommand({ Name, SecretString }));
  client.destroy();
}

/**
 * A function signs with its own name as its access key. `moto` serves everything if it is given. Otherwise dynalite and
 * fauxqs do, and the door itself answers for EventBridge and Secrets Manager.
 */
export async function openAccount(template: Template, secrets: Record<string, string>, moto?: Service) {
  const [table, queues] = moto ? [moto, moto] : await Promise.all([startTable(), startQueues([])]);
  if (moto) await storeSecrets(moto, secrets);
  const dynamo = new DynamoDBClient(table.aws);
  const sqs = new SQSClient({ ...queues.aws, useQueueUrlAsEndpoint: false });
  const s3 = new S3Client({ ...queues.aws, forcePathStyle: true });

  const [{ ref, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes, BillingMode }] =
    template.all('DynamoDB::Table');
  await dynamo.send(
    new CreateTableCommand({ TableName: ref, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes, BillingMode }),
  );
  await s3.send(new CreateBucketCommand({ Bucket: template.all('S3::Bucket')[0].ref }));
  const queueUrls = new Map<string, string>();
  for (const { ref: QueueName } of template.all('SQS::Queue'))
    queueUrls.set(arnOf('sqs', QueueName), (await sqs.send(new CreateQueueCommand({ QueueName }))).QueueUrl!);

  const calls: Call[] = [];
  const door = createServer(async (request, response) => {
    const body = await readBody(request, Infinity);
    const [caller, , , service] = /Credential=([^,]+)/.exec(request.headers.authorization!)![1].split('/');
    const input = service === 's3' ? {} : JSON.parse(body.toString());
    const operation = request.headers['x-amz-target']?.toString().split('.')[1] ?? S3_ACTIONS[request.method!];
    const [action, resource] = [`${service}:${operation}`, resourceOf(service, input, request.url!)];
    const allowed = allows(template.lambda(caller), action, resource);
    calls.push({ caller, action, resource, allowed, input });

    if (!allowed) answer(response, 400, { __type: 'AccessDeniedException', message: `${action} is not allowed` });
    else if (service === 'sqs') {
      const local = JSON.stringify({ ...input, QueueUrl: queueUrls.get(resource) });
      passOn(queues.aws.endpoint, request, Buffer.from(local), response);
    } else if (service === 'dynamodb') passOn(table.aws.endpoint, request, body, response);
    else if (service === 's3' || moto) passOn(queues.aws.endpoint, request, body, response);
    else if (service === 'events') answer(response, 200, { FailedEntryCount: 0, Entries: [{ EventId: 'taken' }] });
    else if (input.SecretId in secrets) answer(response, 200, { SecretString: secrets[input.SecretId] });
    else answer(response, 400, { __type: 'ResourceNotFoundException', message: 'there is no such secret' });
  });
  door.keepAliveTimeout = 0;

  return {
    ...{ url: await listenOnLoopback(door), calls, dynamo, sqs, queueUrls, tableName: ref as string },
    async close() {
      for (const client of [dynamo, sqs, s3]) client.destroy();
      await closeServer(door);
      await Promise.all([table.stop(), queues.stop()]);
    },
  };
}
