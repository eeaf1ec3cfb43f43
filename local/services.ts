// DynamoDB and SQS on this machine: dynalite and fauxqs, in this process, on loopback.
import type { Server, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateTableCommand, DescribeTableCommand, DynamoDBClient, ListTablesCommand } from '@aws-sdk/client-dynamodb';
import { CreateQueueCommand, GetQueueAttributesCommand, SQSClient } from '@aws-sdk/client-sqs';
import dynalite from 'dynalite';
import { buildApp } from 'fauxqs';
import type { AwsSettings } from '../lib/store/aws.ts';
import { QUEUE, tableDefinition } from '../lib/store/definition.ts';
import { closeServer, listenOnLoopback } from './loopback.ts';

export const TABLE_NAME = 'cap-gateway';

type LocalAws = Required<AwsSettings>;

/** Given in full, so that the SDK never looks for real credentials or a real endpoint. */
function localAws(endpoint: string): LocalAws {
  return { endpoint, region: 'us-east-1', credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
}

export interface Service {
  aws: LocalAws;
  stop: () => Promise<void>;
}

/** With no folder, the table is in memory. */
export async function startTable(folder?: string): Promise<Service> {
  const server = dynalite({ path: folder, createTableMs: 0 });
  // The server must outlast the SDK's idle connections, or a request can meet one that is being closed.
  server.keepAliveTimeout = 0;
  const stop = stopperOf(server);
  const aws = localAws(await listenOnLoopback(server));
  const client = new DynamoDBClient(aws);
  const { TableNames = [] } = await client.send(new ListTablesCommand());
  if (!TableNames.includes(TABLE_NAME)) await client.send(new CreateTableCommand(tableDefinition(TABLE_NAME)));
  const describe = new DescribeTableCommand({ TableName: TABLE_NAME });
  while ((await client.send(describe)).Table?.TableStatus !== 'ACTIVE') await sleep(10);
  client.destroy();
  return { aws, stop };
}

const LONGEST_WAIT_TO_STOP = 1000;

/** dynalite closes its database with its server. A request that is still at work then throws, and nothing catches it. */
function stopperOf(server: Server): () => Promise<void> {
  const responses = new Set<ServerResponse>();
  // A client that hangs up does not stop the work.
  const isAtWork = ({ req, writableEnded }: ServerResponse): boolean => req.complete && !writableEnded;
  server.on('request', (_, response: ServerResponse) => {
    responses.add(response);
    response.on('close', () => isAtWork(response) || responses.delete(response));
  });
  return async () => {
    const until = Date.now() + LONGEST_WAIT_TO_STOP;
    while ([...responses].some(isAtWork) && Date.now() < until) await sleep(5);
    await closeServer(server);
  };
}

export interface LocalQueues extends Service {
  urls: Map<string, string>;
  urgentUrls: Map<string, string>;
}

/**
 * For each destination, a routine queue, an urgent queue and the dead-letter queue that they share.
 * They are in memory: the table has all that they say.
 */
export async function startQueues(destinations: readonly string[]): Promise<LocalQueues> {
  const app = buildApp({ logger: false });
  const aws = localAws(await app.listen({ host: '127.0.0.1', port: 0 }));
  const client = new SQSClient({ ...aws, useQueueUrlAsEndpoint: false });
  const create = async (QueueName: string, Attributes?: Record<string, string>): Promise<string> =>
    (await client.send(new CreateQueueCommand({ QueueName, Attributes }))).QueueUrl ?? '';
  const [urls, urgentUrls] = [new Map<string, string>(), new Map<string, string>()];
  for (const name of destinations) {
    const QueueUrl = await create(`dead-${name}`);
    const dead = await client.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['QueueArn'] }));
    const attributes = {
      VisibilityTimeout: String(QUEUE.visibilitySeconds),
      RedrivePolicy: JSON.stringify({
        deadLetterTargetArn: dead.Attributes?.QueueArn,
        maxReceiveCount: QUEUE.maxReceives,
      }),
    };
    urls.set(name, await create(`deliver-${name}`, attributes));
    urgentUrls.set(name, await create(`urgent-${name}`, attributes));
  }
  client.destroy();
  return { aws, urls, urgentUrls, stop: () => app.close() };
}
