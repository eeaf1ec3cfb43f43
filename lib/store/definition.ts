// The shapes of the table and the queues, defined once for every place that creates them.
import type { CreateTableCommandInput, GlobalSecondaryIndex } from '@aws-sdk/client-dynamodb';

export const INDEXES = {
  /** Deliveries that are due, alerts that are in force, and destinations that are down, by time. */
  timed: { partitionKey: 'timedList', sortKey: 'timedAt' },
  /** Every alert, and every delivery by its state, in the order of arrival. */
  arrivals: { partitionKey: 'arrivalList', sortKey: 'arrival' },
  /** Alerts still to be routed, deliveries that need a person, and each destination's backlog. */
  attention: { partitionKey: 'attentionList', sortKey: 'arrival' },
} as const;

/** In seconds since 1970. Only items that were written under `retentionDays` have it. */
export const TTL_ATTRIBUTE = 'ttl';

export type IndexName = keyof typeof INDEXES;

export function tableDefinition(name: string): CreateTableCommandInput {
  const indexes = Object.entries(INDEXES).map(([IndexName, { partitionKey, sortKey }]): GlobalSecondaryIndex => ({
    IndexName,
    KeySchema: [
      { AttributeName: partitionKey, KeyType: 'HASH' },
      { AttributeName: sortKey, KeyType: 'RANGE' },
    ],
    // A projection cannot be altered, so what lists need goes in one map, `row`, which can grow.
    Projection: { ProjectionType: 'INCLUDE', NonKeyAttributes: ['v', 'row', 'ended'] },
  }));
  const strings = ['pk', 'sk', 'timedList', 'arrivalList', 'attentionList', 'arrival'];
  return {
    TableName: name,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: [
      { AttributeName: 'pk', KeyType: 'HASH' },
      { AttributeName: 'sk', KeyType: 'RANGE' },
    ],
    AttributeDefinitions: [
      ...strings.map((AttributeName) => ({ AttributeName, AttributeType: 'S' as const })),
      { AttributeName: 'timedAt', AttributeType: 'N' },
    ],
    GlobalSecondaryIndexes: indexes,
  };
}

export const QUEUE = {
  batchSize: 10,
  /** Longer than any lease, so that a message is not handed out again while its delivery is being tried. */
  visibilitySeconds: 180,
  /** A message that has failed this often goes to the dead-letter queue. Its delivery is still swept. */
  maxReceives: 5,
} as const;
