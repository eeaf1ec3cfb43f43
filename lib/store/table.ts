import { setTimeout as sleep } from 'node:timers/promises';
import {
  BatchGetItemCommand,
  BatchWriteItemCommand,
  DeleteItemCommand,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
  UpdateItemCommand,
  type AttributeValue,
  type DynamoDBClient,
  type WriteRequest,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import pMap from 'p-map';
import type { IndexName } from './definition.ts';
import type { Key } from './keys.ts';
import { FORMAT_VERSION, FormatError } from './records.ts';

export type Item = Key & Record<string, unknown>;
type Attributes = Record<string, AttributeValue>;

/** In expressions, `#state` stands for the attribute `state`, and `:now` for `values.now`. */
export interface Condition {
  when: string;
  values?: Record<string, unknown>;
}

export interface Query {
  index?: IndexName;
  where: string;
  values: Record<string, unknown>;
  /** The attributes to read, if not all. */
  only?: string;
  descending?: boolean;
  pageSize?: number;
}

/** DynamoDB's requests, with plain objects for items. Every write is stamped, and every read checked, for its format. */
export class Table {
  private readonly client: DynamoDBClient;
  private readonly name: string;

  constructor(client: DynamoDBClient, name: string) {
    this.client = client;
    this.name = name;
  }

  async get(key: Key): Promise<Item | undefined> {
    const command = new GetItemCommand({ TableName: this.name, Key: toAttributes(key), ConsistentRead: true });
    const { Item } = await this.client.send(command);
    return Item && fromAttributes(Item);
  }

  /** Those that exist, in no order. Consistent. */
  async getMany(keys: readonly Key[]): Promise<Item[]> {
    const items: Item[] = [];
    await inBatches(keys.map(toAttributes), MOST_KEYS_IN_A_GET, async (Keys) => {
      const command = new BatchGetItemCommand({ RequestItems: { [this.name]: { Keys, ConsistentRead: true } } });
      const { Responses, UnprocessedKeys } = await this.client.send(command);
      items.push(...(Responses?.[this.name] ?? []).map(fromAttributes));
      return UnprocessedKeys?.[this.name]?.Keys ?? [];
    });
    return items;
  }

  /** With no condition, so only for items that may be written any number of times. */
  async putMany(items: readonly Item[]): Promise<void> {
    const puts = items.map((item): WriteRequest => ({
      PutRequest: { Item: toAttributes({ ...item, v: FORMAT_VERSION }) },
    }));
    await inBatches(puts, MOST_ITEMS_IN_A_PUT, async (batch) => {
      const command = new BatchWriteItemCommand({ RequestItems: { [this.name]: batch } });
      return (await this.client.send(command)).UnprocessedItems?.[this.name] ?? [];
    });
  }

  /** False if the condition does not hold. */
  async put(item: Item, condition?: Condition): Promise<boolean> {
    const command = new PutItemCommand({
      TableName: this.name,
      Item: toAttributes({ ...item, v: FORMAT_VERSION }),
      ...(condition && { ConditionExpression: condition.when, ...placeholders(condition.when, condition.values) }),
    });
    return (await unlessConditionFails(this.client.send(command))) !== undefined;
  }

  /** The item as it is afterwards, or nothing if the condition does not hold. */
  async update(key: Key, change: string, { when, values }: Partial<Condition>): Promise<Item | undefined> {
    const expression = change.replace(/^SET /, 'SET #v = if_not_exists(#v, :v), ');
    const command = new UpdateItemCommand({
      TableName: this.name,
      Key: toAttributes(key),
      UpdateExpression: expression,
      ConditionExpression: when,
      ...placeholders(`${expression} ${when ?? ''}`, { ...values, v: FORMAT_VERSION }),
      ReturnValues: 'ALL_NEW',
    });
    const result = await unlessConditionFails(this.client.send(command));
    return result?.Attributes && fromAttributes(result.Attributes);
  }

  async delete(key: Key): Promise<void> {
    await this.client.send(new DeleteItemCommand({ TableName: this.name, Key: toAttributes(key) }));
  }

  /** Reads page after page, for as long as the caller goes on. Consistent, unless it reads an index. */
  async *query({ index, where, values, only, descending = false, pageSize }: Query): AsyncGenerator<Item, void> {
    const projection = only && `#v, #pk, #sk, ${only}`;
    let start: Attributes | undefined;
    do {
      const page = await this.client.send(
        new QueryCommand({
          TableName: this.name,
          IndexName: index,
          ConsistentRead: index === undefined,
          KeyConditionExpression: where,
          ProjectionExpression: projection,
          ...placeholders(`${where} ${projection ?? ''}`, values),
          ScanIndexForward: !descending,
          Limit: pageSize,
          ExclusiveStartKey: start,
        }),
      );
      for (const attributes of page.Items ?? []) yield fromAttributes(attributes);
      start = page.LastEvaluatedKey;
    } while (start);
  }
}

const MOST_KEYS_IN_A_GET = 100;
const MOST_ITEMS_IN_A_PUT = 25;
const PAUSE_WHEN_THROTTLED = 20;

/** `send` gives back what DynamoDB left undone. That is always less than it was given: to do nothing is an error. */
async function inBatches<Part>(parts: Part[], size: number, send: (batch: Part[]) => Promise<Part[]>): Promise<void> {
  const batches = Array.from({ length: Math.ceil(parts.length / size) }, (_, index) =>
    parts.slice(index * size, (index + 1) * size),
  );
  const finish = async (batch: Part[]): Promise<void> => {
    for (let left = await send(batch); left.length > 0; left = await send(left)) await sleep(PAUSE_WHEN_THROTTLED);
  };
  await pMap(batches, finish, { concurrency: 8 });
}

function placeholders(
  expressions: string,
  values: Record<string, unknown> = {},
): { ExpressionAttributeNames: Record<string, string>; ExpressionAttributeValues?: Attributes } {
  // DynamoDB refuses a value that no expression uses, and an empty set of values.
  const used = (expressions.match(/:\w+/g) ?? []).map((name): [string, unknown] => [name, values[name.slice(1)]]);
  return {
    ExpressionAttributeNames: Object.fromEntries(
      (expressions.match(/#\w+/g) ?? []).map((name) => [name, name.slice(1)]),
    ),
    ...(used.length > 0 && { ExpressionAttributeValues: toAttributes(Object.fromEntries(used)) }),
  };
}

function toAttributes(item: object): Attributes {
  return marshall(item, { removeUndefinedValues: true });
}

function fromAttributes(attributes: Attributes): Item {
  const item = unmarshall(attributes) as Item;
  if (item.v !== FORMAT_VERSION) throw new FormatError(`the item ${item.pk} ${item.sk}`, item.v);
  return item;
}

async function unlessConditionFails<Result>(request: Promise<Result>): Promise<Result | undefined> {
  try {
    return await request;
  } catch (fault) {
    if (fault instanceof Error && fault.name === 'ConditionalCheckFailedException') return undefined;
    throw fault;
  }
}
