// dynalite and fauxqs, each as a function from the SDK's HTTP request to its response.
import { EventEmitter } from 'node:events';
import { Agent, request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import dynalite from 'dynalite';
import { SECOND } from '../../lib/cap/time.ts';
import { tableDefinition } from '../../lib/store/definition.ts';
import { startQueues, TABLE_NAME } from '../../local/services.ts';
import type { StoredItem } from './history.ts';

export interface AwsRequest {
  headers: Record<string, string>;
  body: string | Uint8Array;
}
export interface AwsReply {
  response: { statusCode: number; headers: object; body: Uint8Array };
}
export type Handle = (request: AwsRequest) => Promise<AwsReply>;

/** The services want to see a signature, but check none, and making one is a good part of a request's cost. */
const UNCHECKED_SIGNATURE = {
  authorization:
    'AWS4-HMAC-SHA256 Credential=local/20260412/us-east-1/local/aws4_request, SignedHeaders=host, Signature=0',
  'x-amz-date': '20260412T190500Z',
};
const BATCH_LIMIT = 25;

export const textOf = ({ body }: AwsRequest) => (typeof body === 'string' ? body : new TextDecoder().decode(body));
export const actionOf = ({ headers }: AwsRequest) => headers['x-amz-target'].split('.')[1];
export const isWrite = (request: AwsRequest) => /^(Put|Update|Delete|BatchWrite)Item$/.test(actionOf(request));
export const jsonReply = (statusCode: number, body: object): AwsReply => ({
  response: { statusCode, headers: {}, body: Buffer.from(JSON.stringify(body)) },
});
const isForTable = ({ headers }: AwsRequest) => headers['x-amz-target'].startsWith('DynamoDB');

export async function startServices(queueNames: string[]) {
  const table = dynalite({ createTableMs: 0 });
  const queues = await startQueues(queueNames);
  const agent = new Agent({ keepAlive: true });

  // Nearly all requests are the table's, so they go straight to its HTTP handler, with no socket.
  const toTable: Handle = (request) =>
    new Promise((resolve) => {
      const headers = { ...request.headers, ...UNCHECKED_SIGNATURE };
      const incoming = Object.assign(new EventEmitter(), { method: 'POST', url: '/', headers });
      const outgoing = {
        statusCode: 200,
        setHeader: () => undefined,
        end: (text: string) =>
          resolve({ response: { statusCode: outgoing.statusCode, headers: {}, body: Buffer.from(text) } }),
      };
      table.emit('request', incoming, outgoing);
      incoming.emit('data', textOf(request));
      incoming.emit('end');
    });

  const toQueues: Handle = ({ headers, body }) =>
    new Promise((resolve, reject) => {
      httpRequest(
        queues.aws.endpoint,
        { method: 'POST', headers: { ...headers, ...UNCHECKED_SIGNATURE }, agent },
        async (reply) =>
          resolve({ response: { statusCode: reply.statusCode!, headers: reply.headers, body: await buffer(reply) } }),
      )
        .on('error', reject)
        .end(body);
    });

  // A quarter of all requests ask an index for a list that the run has never written to. Such a list is empty.
  let writes: string[] = [];
  const toTableIfNeeded: Handle = async (request) => {
    const text = textOf(request);
    if (isWrite(request)) writes.push(text);
    const query = text.includes('"IndexName":') ? JSON.parse(text) : undefined;
    const list = query?.ExpressionAttributeValues[/:\w+/.exec(query.KeyConditionExpression)![0]].S;
    const isEmpty = query && !writes.some((write) => write.includes(`"${list}"`));
    return isEmpty ? jsonReply(200, { Items: [] }) : toTable(request);
  };

  async function manage(action: string, input: object) {
    const headers = { 'x-amz-target': `DynamoDB_20120810.${action}`, 'content-type': 'application/json' };
    const { response } = await toTable({ headers, body: JSON.stringify({ TableName: TABLE_NAME, ...input }) });
    if (response.statusCode !== 200) throw new Error(`${action} failed: ${response.body}`);
    return JSON.parse(response.body.toString());
  }
  await manage('CreateTable', tableDefinition(TABLE_NAME));
  while ((await manage('DescribeTable', {})).Table.TableStatus !== 'ACTIVE') await sleep(10);

  return {
    queues,
    pass: ((request) => (isForTable(request) ? toTableIfNeeded : toQueues)(request)) as Handle,
    async items(): Promise<StoredItem[]> {
      const { Items } = await manage('Scan', {});
      return Items.map(({ pk, sk, ttl, timedAt, document, polledCopy, payload }) => ({
        pk: pk.S,
        sk: sk.S,
        goesAt: sk.S === 'blob' ? Number(timedAt.N) : ttl && ttl.N * SECOND,
        hasPolledCopy: polledCopy !== undefined,
        blobs: [document, polledCopy?.M.document, payload].flatMap((content) => content?.M.blob?.S ?? []),
      }));
    },
    async emptyTable() {
      writes = [];
      const { Items } = await manage('Scan', { ProjectionExpression: 'pk, sk' });
      const deletions = Items.map((Key) => ({ DeleteRequest: { Key } }));
      while (deletions.length > 0)
        await manage('BatchWriteItem', { RequestItems: { [TABLE_NAME]: deletions.splice(0, BATCH_LIMIT) } });
    },
    async stop() {
      agent.destroy();
      await queues.stop();
    },
  };
}
