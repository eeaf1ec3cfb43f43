// What outlives the stack: the table, the blobs and the logs.
import { Duration, RemovalPolicy, Validations } from 'aws-cdk-lib';
import { AttributeType, BillingMode, ProjectionType, Table, type Attribute } from 'aws-cdk-lib/aws-dynamodb';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { tableDefinition, TTL_ATTRIBUTE } from '../lib/store/definition.ts';

/** As far back as point-in-time recovery goes, so that a restored table finds its blobs. */
const RECOVERY = Duration.days(35);

/** From the definition that one machine creates its table with. */
export function createTable(scope: Construct, expires: boolean): Table {
  const { KeySchema, AttributeDefinitions = [], GlobalSecondaryIndexes = [] } = tableDefinition('');
  const attribute = (name = ''): Attribute => {
    const isNumber = AttributeDefinitions.some((each) => each.AttributeName === name && each.AttributeType === 'N');
    return { name, type: isNumber ? AttributeType.NUMBER : AttributeType.STRING };
  };
  const keys = ([partition, sort]: typeof KeySchema = []): { partitionKey: Attribute; sortKey: Attribute } => ({
    partitionKey: attribute(partition?.AttributeName),
    sortKey: attribute(sort?.AttributeName),
  });

  const table = new Table(scope, 'Table', {
    ...keys(KeySchema),
    billingMode: BillingMode.PAY_PER_REQUEST,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    timeToLiveAttribute: expires ? TTL_ATTRIBUTE : undefined,
    deletionProtection: true,
    removalPolicy: RemovalPolicy.RETAIN,
  });
  for (const index of GlobalSecondaryIndexes) {
    table.addGlobalSecondaryIndex({
      indexName: index.IndexName ?? '',
      ...keys(index.KeySchema),
      projectionType: ProjectionType[index.Projection?.ProjectionType ?? 'ALL'],
      nonKeyAttributes: index.Projection?.NonKeyAttributes,
    });
  }
  return table;
}

export function createBucket(scope: Construct): Bucket {
  const bucket = new Bucket(scope, 'Blobs', {
    encryption: BucketEncryption.S3_MANAGED,
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    enforceSSL: true,
    versioned: true,
    lifecycleRules: [{ noncurrentVersionExpiration: RECOVERY, expiredObjectDeleteMarker: true }],
    removalPolicy: RemovalPolicy.RETAIN,
  });
  Validations.of(bucket).acknowledge({
    id: 'AwsSolutions-S1',
    reason: "Only the gateway's functions use the bucket, and the API's access log has every request that reads it.",
  });
  return bucket;
}

export function createLogGroup(scope: Construct, id: string): LogGroup {
  return new LogGroup(scope, id, { retention: RetentionDays.ONE_YEAR, removalPolicy: RemovalPolicy.RETAIN });
}
