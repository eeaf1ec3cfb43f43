// What Lambda's queue trigger and EventBridge's schedules do on AWS: call the functions.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DeleteMessageBatchCommand, ReceiveMessageCommand, type Message, type SQSClient } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import type { DeliverHandler } from '../functions/deliver.ts';
import { messageOf, type Log } from '../lib/gateway/gateway.ts';
import { QUEUE } from '../lib/store/definition.ts';
import { lambdaContext } from './lambda-context.ts';

const MOST_MESSAGES_AT_ONCE = 40;

export type Consumer = DeliverHandler & {
  /** Resolves once it has started on every message that it was given. No more are received until then. */
  caughtUp?: () => Promise<unknown>;
};

export interface Running {
  signal: AbortSignal;
  log: Log;
}

const pause = (milliseconds: number, signal: AbortSignal): Promise<unknown> =>
  sleep(milliseconds, undefined, { signal }).catch(() => undefined);

/** Resolves once the signal has aborted and the last batch is done. */
export async function consumeQueue(
  sqs: SQSClient,
  QueueUrl: string,
  handler: Consumer,
  { signal, log }: Running,
): Promise<void> {
  const batches = new Set<Promise<void>>();
  let inHand = 0;
  const complain = (fault: unknown): void => {
    if (!signal.aborted) log.error('queue not consumed', { cause: messageOf(fault) });
  };

  while (!signal.aborted) {
    if (inHand >= MOST_MESSAGES_AT_ONCE) {
      await Promise.race(batches);
      continue;
    }
    try {
      // Long, since an idle queue costs a request each time, and uneven, so that hundreds of queues do not ask at once.
      const WaitTimeSeconds = randomInt(12, 21);
      const receive = new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: QUEUE.batchSize, WaitTimeSeconds });
      const { Messages = [] } = await sqs.send(receive, { abortSignal: signal });
      if (Messages.length === 0) continue;
      inHand += Messages.length;
      const batch = handleBatch(sqs, QueueUrl, handler, Messages)
        .catch(complain)
        .finally(() => {
          inHand -= Messages.length;
          batches.delete(batch);
        });
      batches.add(batch);
      if (handler.caughtUp) await handler.caughtUp();
    } catch (fault) {
      complain(fault);
      await pause(1000, signal);
    }
  }
  await Promise.all(batches);
}

export async function handleBatch(
  sqs: SQSClient,
  QueueUrl: string,
  handler: DeliverHandler,
  messages: Message[],
): Promise<void> {
  const Records = messages.map(
    ({ MessageId, ReceiptHandle, Body }) =>
      ({ messageId: MessageId, receiptHandle: ReceiptHandle, body: Body, eventSource: 'aws:sqs' }) as SQSRecord,
  );
  const { batchItemFailures } = await handler({ Records }, lambdaContext('deliver', QUEUE.visibilitySeconds));
  const Entries = messages
    .filter(({ MessageId }) => !batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === MessageId))
    .map(({ ReceiptHandle }, index) => ({ Id: String(index), ReceiptHandle }));
  if (Entries.length > 0) await sqs.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }));
}

/**
 * Runs a function now, and again that long after each run starts, or at its end if it takes longer.
 * Resolves once the signal has aborted.
 */
export async function schedule(
  name: string,
  seconds: number,
  run: () => Promise<unknown>,
  { signal, log }: Running,
): Promise<void> {
  while (!signal.aborted) {
    const next = performance.now() + seconds * 1000;
    await run().catch((fault: unknown) => log.error(`${name} failed`, { cause: messageOf(fault) }));
    await pause(Math.max(next - performance.now(), 0), signal);
  }
}
