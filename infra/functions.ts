// One Lambda function, with a role that allows what it does and no more.
import { Duration, Validations } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyDocument, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Function as Lambda, Runtime, type FunctionOptions } from 'aws-cdk-lib/aws-lambda';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import type { Environment } from '../functions/lambda/settings.ts';
import type { Config } from '../lib/config/schema.ts';
import { INDEXES } from '../lib/store/definition.ts';
import { codeOf, type Bundle } from './code.ts';
import type { CapGatewayProps } from './props.ts';
import { secretAccess } from './secret-access.ts';
import { settingsFor, type Needs } from './settings.ts';

/** Lambda gives processor time in proportion, and a worker may hold ten alerts of 4 MiB. */
const MEMORY_MB = 1024;

/** What the functions of one gateway share. */
export interface Site {
  props: CapGatewayProps;
  config: Config;
  table: ITable;
  bucket: IBucket;
  logGroup: ILogGroup;
  environment: Environment;
  /** Those made so far, each with its role's policy and the routine queues that it wakes. */
  functions: Map<Lambda, { policy: PolicyDocument; wakes: readonly IQueue[] }>;
}

export interface Job extends Needs {
  bundle: Bundle;
  description: string;
  timeLimitSeconds: number;
  wakes: readonly IQueue[];
  /** Beyond reading and writing the table and the blobs, waking its queues, and reading its secrets. */
  mayAlso?: readonly PolicyStatement[];
  options?: FunctionOptions;
}

export const allow = (actions: string[], resources: string[]): PolicyStatement =>
  new PolicyStatement({ actions, resources });

export function createFunction(scope: Construct, site: Site, job: Job): Lambda {
  const { table, bucket, logGroup } = site;
  const { settings, secrets } = settingsFor(site.config, job, site.props);
  const toSecrets = secretAccess(scope, secrets);
  const indexes = Object.keys(INDEXES).map((name) => `${table.tableArn}/index/${name}`);
  const statements = [
    allow(['logs:CreateLogStream', 'logs:PutLogEvents'], [logGroup.logGroupArn]),
    allow(['dynamodb:GetItem', 'dynamodb:PutItem', 'dynamodb:UpdateItem'], [table.tableArn]),
    // For walking a chain. IAM cannot limit BatchWriteItem to puts, so it permits deletes too, but we only put with it.
    allow(['dynamodb:BatchGetItem', 'dynamodb:BatchWriteItem'], [table.tableArn]),
    allow(['dynamodb:Query'], [table.tableArn, ...indexes]),
    allow(['s3:GetObject', 's3:PutObject'], [bucket.arnForObjects('*')]),
    allow(
      ['sqs:SendMessage'],
      job.wakes.map(({ queueArn }) => queueArn),
    ),
    ...toSecrets.statements,
    ...(job.mayAlso ?? []),
  ].filter(({ hasResource }) => hasResource);

  const policy = new PolicyDocument({ statements });
  const role = new Role(scope, 'Role', {
    assumedBy: new ServicePrincipal('lambda.amazonaws.com'),
    inlinePolicies: { gateway: policy },
    managedPolicies: toSecrets.managedPolicies,
  });
  Validations.of(role).acknowledge({
    id: 'AwsSolutions-IAM5',
    reason:
      "Wildcards stand for the objects of the gateway's own bucket, which are named by their hashes, and for its urgent queues where they are too many to name.",
  });
  const lambda = new Lambda(scope, 'Function', {
    memorySize: MEMORY_MB,
    ...job.options,
    description: job.description,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    timeout: Duration.seconds(job.timeLimitSeconds),
    code: codeOf(scope, job.bundle, settings),
    handler: 'index.handler',
    environment: { ...site.environment, ...job.options?.environment },
    role,
    logGroup,
  });
  Validations.of(lambda).acknowledge({
    id: 'AwsSolutions-L1',
    reason: 'Node 24 has long-term support, and the runtime changes with a release of this package, not with the CDK.',
  });
  site.functions.set(lambda, { policy, wakes: job.wakes });
  return lambda;
}
