import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { SQSClient } from '@aws-sdk/client-sqs';
import { Alerts } from './alerts.ts';
import { clientConfig, type AwsSettings } from './aws.ts';
import { Claims } from './claims.ts';
import { Contents, type BlobStore } from './contents.ts';
import { Deliveries } from './deliveries.ts';
import { Health } from './health.ts';
import { Lists } from './lists.ts';
import { Queues, type QueueUrls } from './queues.ts';
import { Retention } from './retention.ts';
import { Sources } from './sources.ts';
import { Table } from './table.ts';

export interface StoreSettings {
  table: { name: string; aws?: AwsSettings };
  queues: QueueUrls & { aws?: AwsSettings };
  blobs: BlobStore;
  /** Says when each request to the table or the queues may start. Its time limit runs only from then. */
  inTurn?: <Result>(request: () => Promise<Result>) => Promise<Result>;
}

export interface Store {
  alerts: Alerts;
  deliveries: Deliveries;
  lists: Lists;
  claims: Claims;
  health: Health;
  sources: Sources;
  contents: Contents;
  retention: Retention;
  queues: Queues;
  /** Throws if the table cannot be read. */
  ping(): Promise<unknown>;
  close(): void;
}

export function openStore(settings: StoreSettings): Store {
  const dynamo = new DynamoDBClient(clientConfig(settings.table.aws ?? {}));
  const sqs = new SQSClient({ ...clientConfig(settings.queues.aws ?? {}), useQueueUrlAsEndpoint: false });
  const { inTurn } = settings;
  if (inTurn) {
    dynamo.middlewareStack.add((next) => (request) => inTurn(() => next(request)), { step: 'initialize' });
    sqs.middlewareStack.add((next) => (request) => inTurn(() => next(request)), { step: 'initialize' });
  }
  const table = new Table(dynamo, settings.table.name);
  return {
    alerts: new Alerts(table),
    deliveries: new Deliveries(table),
    lists: new Lists(table),
    claims: new Claims(table),
    health: new Health(table),
    sources: new Sources(table),
    contents: new Contents(settings.blobs),
    retention: new Retention(table, settings.blobs),
    queues: new Queues(sqs, settings.queues),
    ping: () => table.get({ pk: 'ping', sk: 'ping' }),
    close() {
      dynamo.destroy();
      sqs.destroy();
    },
  };
}
