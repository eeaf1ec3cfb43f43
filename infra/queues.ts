import { Duration, Names, Stack } from 'aws-cdk-lib';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { QUEUE } from '../lib/store/definition.ts';

/** SQS allows 80 characters, of which a destination's name may take 48, and `-dead-` 6. */
const STEM_LENGTH = 26;
/** Lambda's advice, which leaves room for a throttled batch. No delivery waits for it: the sweeper wakes it sooner. */
const VISIBILITY_IN_TIME_LIMITS = 6;

const ENCRYPTED = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
export const DEAD_LETTER_QUEUE = { ...ENCRYPTED, retentionPeriod: Duration.days(14) };

const stemOf = (gateway: Construct): string => Names.uniqueResourceName(gateway, { maxLength: STEM_LENGTH });

/** What the URL of each destination's queue starts with. */
export function queuePrefixOf(gateway: Construct): string {
  const { region, urlSuffix, account } = Stack.of(gateway);
  return `https://sqs.${region}.${urlSuffix}/${account}/${stemOf(gateway)}-to-`;
}

export interface Queues {
  queue: Queue;
  deadLetters: Queue;
}

export function createQueues(gateway: Construct, scope: Construct, name: string, timeLimitSeconds: number): Queues {
  const stem = stemOf(gateway);
  const deadLetters = new Queue(scope, 'DeadLetters', { ...DEAD_LETTER_QUEUE, queueName: `${stem}-dead-${name}` });
  const queue = new Queue(scope, 'Queue', {
    queueName: `${stem}-to-${name}`,
    ...ENCRYPTED,
    visibilityTimeout: Duration.seconds(
      Math.max(QUEUE.visibilitySeconds, VISIBILITY_IN_TIME_LIMITS * timeLimitSeconds),
    ),
    deadLetterQueue: { queue: deadLetters, maxReceiveCount: QUEUE.maxReceives },
  });
  return { queue, deadLetters };
}
