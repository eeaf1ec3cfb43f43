// A destination's queues and its function.
import { Stack } from 'aws-cdk-lib';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { CheckEvent } from '../functions/check.ts';
import { awsAccessOf, type DestinationConfig } from '../lib/adapters/schemas.ts';
import { QUEUE } from '../lib/store/definition.ts';
import { allow, createFunction, type Site } from './functions.ts';
import { createQueues, type Queues } from './queues.ts';
import type { Schedule } from './schedules.ts';

export const CHECK_MINUTES = 5;
const DEFAULT_CONCURRENCY = 5;
/** One turn may ask after an earlier attempt, survey the destination, and send. */
const CALLS_IN_A_TURN = 3;
/** For the table's requests round those calls. A check, of at most 20 s, fits in it too. */
const SPARE_SECONDS = 30;

export interface Worker extends Queues {
  destination: DestinationConfig;
  scope: Construct;
  lambda: Lambda;
}

export function createWorker(
  gateway: Construct,
  site: Site,
  schedule: Schedule,
  destination: DestinationConfig,
): Worker {
  const { name, type, timeoutSeconds } = destination;
  const scope = new Construct(gateway, `Destination-${name}`);
  const timeLimitSeconds = Math.ceil(CALLS_IN_A_TURN * timeoutSeconds) + SPARE_SECONDS;
  const queues = createQueues(gateway, scope, name, timeLimitSeconds);
  const lambda = createFunction(scope, site, {
    bundle: 'deliver',
    description: `Delivers to ${name} (${type})`,
    timeLimitSeconds,
    knows: { destinations: [destination] },
    reads: [destination],
    wakes: [queues.queue],
    mayAlso: [mayRead(queues.queue), ...declaredAccess(scope, destination)],
  });
  addTrigger(site, lambda, 'Trigger', queues.queue);
  schedule(lambda, CHECK_MINUTES, { destination: name } satisfies CheckEvent);
  return { destination, scope, lambda, ...queues };
}

export const mayRead = ({ queueArn }: IQueue): PolicyStatement =>
  allow(['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'], [queueArn]);

/** Each trigger has instances of its own, so a full routine queue takes none from the urgent queue. */
export function addTrigger(site: Site, lambda: Lambda, id: string, { queueArn }: IQueue): void {
  lambda.addEventSourceMapping(id, {
    eventSourceArn: queueArn,
    batchSize: QUEUE.batchSize,
    reportBatchItemFailures: true,
    // Not reserved concurrency, under which Lambda would take messages only to throttle them into dead letters.
    maxConcurrency: site.props.deliveryConcurrency ?? DEFAULT_CONCURRENCY,
  });
}

function declaredAccess(scope: Construct, destination: DestinationConfig): PolicyStatement[] {
  return awsAccessOf(destination).map(({ actions, resource }) =>
    allow(actions, [typeof resource === 'string' ? resource : Stack.of(scope).formatArn(resource)]),
  );
}
