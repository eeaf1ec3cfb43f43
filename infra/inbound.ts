// The gateway's own bus, on which other accounts put alerts.
import { CfnOutput, RemovalPolicy, Validations } from 'aws-cdk-lib';
import { EventBus, Match, Rule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { AccountPrincipal, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { Queue, type IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { createFunction, type Site } from './functions.ts';
import { DEAD_LETTER_QUEUE } from './queues.ts';

const DETAIL_TYPE_PREFIX = 'cap.';
const TIME_LIMIT_SECONDS = 60;

export interface Inbound {
  bus: EventBus;
  lambda: Lambda;
  deadLetters: Queue;
}

/** Nothing unless a client has `accounts`. */
export function createInbound(gateway: Construct, site: Site, queues: IQueue[]): Inbound | undefined {
  const clients = site.config.clients
    .filter(({ accounts }) => accounts.length > 0)
    .map((client) => ({ ...client, key: undefined }));
  if (clients.length === 0) return undefined;

  const scope = new Construct(gateway, 'Events');
  const deadLetters = new Queue(scope, 'DeadLetters', {
    ...DEAD_LETTER_QUEUE,
    // Unlike a destination's, it may hold the only copy of an alert.
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  });
  Validations.of(deadLetters).acknowledge({ id: 'AwsSolutions-SQS3', reason: 'It is a dead-letter queue itself.' });
  const lambda = createFunction(scope, site, {
    bundle: 'events',
    description: "Admits the alerts on the gateway's bus",
    timeLimitSeconds: TIME_LIMIT_SECONDS,
    knows: { clients, destinations: site.config.destinations },
    reads: clients,
    wakes: queues,
    // The rule's dead letters are only what Lambda would not take. What it took and the function failed on needs this.
    options: { deadLetterQueue: deadLetters },
  });

  const bus = new EventBus(scope, 'Bus');
  bus.addToResourcePolicy(
    new PolicyStatement({
      sid: `${site.environment.CAPGW_SERVICE}Clients`,
      principals: [...new Set(clients.flatMap(({ accounts }) => accounts))].map((id) => new AccountPrincipal(id)),
      actions: ['events:PutEvents'],
      resources: [bus.eventBusArn],
      // The one refusal that a sender can hear.
      conditions: { 'ForAllValues:StringLike': { 'events:detail-type': `${DETAIL_TYPE_PREFIX}*` } },
    }),
  );
  new Rule(scope, 'Rule', {
    eventBus: bus,
    // Every event, since one that no rule matches vanishes, and the policy does not bind our own account.
    eventPattern: { source: Match.prefix('') },
    targets: [new LambdaFunction(lambda, { deadLetterQueue: deadLetters })],
  });
  new CfnOutput(scope, 'BusArn', { value: bus.eventBusArn, description: 'Where other accounts put alerts' });
  new CfnOutput(scope, 'FunctionName', { value: lambda.functionName, description: 'Takes an event again' });
  return { bus, lambda, deadLetters };
}
