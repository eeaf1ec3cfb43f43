import { CfnOutput, Names } from 'aws-cdk-lib';
import type { IDomainName } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import { Construct } from 'constructs';
import { parseConfig } from '../lib/config/schema.ts';
import { openToAlarms } from './alarm-topic.ts';
import { createAlarms } from './alarms.ts';
import { createApi } from './api.ts';
import { createDashboard } from './dashboard.ts';
import { createWorker } from './destination.ts';
import type { Site } from './functions.ts';
import { createInbound } from './inbound.ts';
import type { CapGatewayProps } from './props.ts';
import { queuePrefixesOf } from './queues.ts';
import { createPoller, createSweeper, inWholeMinutes } from './scheduled.ts';
import { scheduler } from './schedules.ts';
import { refuseTokens } from './settings.ts';
import { createBucket, createLogGroup, createTable } from './storage.ts';
import { addUrgentPath } from './urgent-path.ts';

/** Leaves room for the rest of a policy statement's id, which may have 64 characters. */
const SERVICE_LENGTH = 48;

/** The whole gateway, from the configuration that `capgw serve` takes. Throws if that could not work on AWS. */
export class CapGateway extends Construct {
  /** Of the HTTP API and the console, with no slash at its end. */
  readonly url: string;
  readonly table: ITable;
  /** For a DNS record, where there is a `domain`. */
  readonly domainName: IDomainName | undefined;
  /** Where a client has `accounts`. */
  readonly eventBus: IEventBus | undefined;

  constructor(scope: Construct, id: string, props: CapGatewayProps) {
    super(scope, id);
    openToAlarms(this, props.alarmTopic);
    const site = createSite(this, props);
    const schedule = scheduler(this);

    const workers = site.config.destinations.map((each) => createWorker(this, site, schedule, each));
    const queues = workers.map(({ queue }) => queue);
    const sweeper = createSweeper(this, site, schedule, queues);
    const api = createApi(this, site, queues);
    const inbound = createInbound(this, site, queues);
    const pollers = site.config.sources.map((each) => createPoller(this, site, schedule, queues, each));

    // The sweeper ends the deliveries of a destination that it does not know, so it must learn of a new one first.
    for (const lambda of [api.lambda, ...pollers, ...(inbound ? [inbound.lambda] : [])])
      lambda.node.defaultChild?.node.addDependency(sweeper.node.defaultChild ?? sweeper);

    addUrgentPath(this, site, api, workers);

    const watched = { site, api, workers, inbound };
    createDashboard(this, watched, createAlarms(this, watched));

    this.url = api.url;
    this.table = site.table;
    this.domainName = api.domainName;
    this.eventBus = inbound?.bus;
  }
}

function createSite(gateway: Construct, props: CapGatewayProps): Site {
  refuseTokens(props.config);
  const given = parseConfig(props.config);
  const config = { ...given, sources: given.sources.map((source) => inWholeMinutes(gateway, source)) };
  const table = createTable(gateway, config.retentionDays !== undefined);
  const bucket = createBucket(gateway);
  const prefixes = queuePrefixesOf(gateway);
  const environment = {
    CAPGW_SERVICE: Names.uniqueResourceName(gateway, { maxLength: SERVICE_LENGTH }),
    CAPGW_TABLE: table.tableName,
    CAPGW_BUCKET: bucket.bucketName,
    CAPGW_QUEUE_PREFIX: prefixes.routine,
    CAPGW_URGENT_QUEUE_PREFIX: prefixes.urgent,
  };
  // One log for all the functions, so that one search follows an alert from end to end.
  const logGroup = createLogGroup(gateway, 'Log');
  new CfnOutput(gateway, 'LogGroup', { value: logGroup.logGroupName, description: "The functions' log" });
  return { props, config, table, bucket, logGroup, environment, functions: new Map() };
}
