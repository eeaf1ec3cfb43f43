import { Duration, Names, Stack } from 'aws-cdk-lib';
import { AnyPrincipal, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Queue, QueueEncryption, type CfnQueuePolicy, QueuePolicy, type QueueProps } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { QUEUE } from '../lib/store/definition.ts';

/** SQS allows 80 characters, of which a destination's name may take 48, and `-dead-` 6. */
const STEM_LENGTH = 26;
/** Lambda's advice, which leaves room for a throttled batch. No delivery waits for it: the sweeper wakes it sooner. */
const VISIBILITY_IN_TIME_LIMITS = 6;

const ENCRYPTED = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
export const DEAD_LETTER_QUEUE = { ...ENCRYPTED, retentionPeriod: Duration.days(14) };

const stemOf = (gateway: Construct): string => Names.uniqueResourceName(gateway, { maxLength: STEM_LENGTH });

export const urgentQueueName = (gateway: Construct, name: string): string => `${stemOf(gateway)}-urg-${name}`;

/** What the URL of each destination's routine queue starts with, and that of its urgent queue. */
export function queuePrefixesOf(gateway: Construct): { routine: string; urgent: string } {
  const { region, urlSuffix, account } = Stack.of(gateway);
  const service = `https://sqs.${region}.${urlSuffix}/${account}/`;
  return { routine: `${service}${stemOf(gateway)}-to-`, urgent: service + urgentQueueName(gateway, '') };
}

export interface Queues {
  queue: Queue;
  deadLetters: Queue;
  /** Of the function that reads them. */
  timeLimitSeconds: number;
}

export function createQueues(gateway: Construct, scope: Construct, name: string, timeLimitSeconds: number): Queues {
  const stem = stemOf(gateway);
  const deadLetters = new Queue(scope, 'DeadLetters', { ...DEAD_LETTER_QUEUE, queueName: `${stem}-dead-${name}` });
  const queue = new Queue(scope, 'Queue', {
    queueName: `${stem}-to-${name}`,
    ...ENCRYPTED,
    ...retrying({ deadLetters, timeLimitSeconds }),
  });
  return { queue, deadLetters, timeLimitSeconds };
}

/** It shares the routine queue's dead letters and its policy, since a stack may have only 500 resources. */
export function createUrgentQueue(gateway: Construct, scope: Construct, name: string, routine: Queues): Queue {
  const queue = new Queue(scope, 'UrgentQueue', {
    queueName: urgentQueueName(gateway, name),
    encryption: ENCRYPTED.encryption,
    ...retrying(routine),
  });
  const policy = routine.queue.node.findChild('Policy');
  if (!(policy instanceof QueuePolicy)) throw new Error('the CDK no longer gives a queue a child named Policy');
  (policy.node.defaultChild as CfnQueuePolicy).queues = [routine.queue.queueUrl, queue.queueUrl];
  policy.document.addStatements(
    new PolicyStatement({
      effect: Effect.DENY,
      principals: [new AnyPrincipal()],
      actions: ['sqs:*'],
      resources: [queue.queueArn],
      conditions: { Bool: { 'aws:SecureTransport': 'false' } },
    }),
  );
  return queue;
}

function retrying({ deadLetters, timeLimitSeconds }: Omit<Queues, 'queue'>): QueueProps {
  const seconds = Math.max(QUEUE.visibilitySeconds, VISIBILITY_IN_TIME_LIMITS * timeLimitSeconds);
  return {
    visibilityTimeout: Duration.seconds(seconds),
    deadLetterQueue: { queue: deadLetters, maxReceiveCount: QUEUE.maxReceives },
  };
}
