import middy from '@middy/core';
import sqsPartialBatchFailure from '@middy/sqs-partial-batch-failure';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { deliver } from '../lib/gateway/delivery/worker/worker.ts';
import { messageOf, type Gateway } from '../lib/gateway/gateway.ts';
import { parseWakeUp } from '../lib/store/queues.ts';

export type DeliverHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

/** For a destination's queue, with ReportBatchItemFailures. */
export function deliverHandler(gateway: Gateway): DeliverHandler {
  const logger = (fault: unknown, { messageId, body }: SQSRecord): void =>
    gateway.log.error('queue message failed', { messageId, body: body.slice(0, 200), cause: messageOf(fault) });
  // The middleware turns the settled promises into the batch response.
  return middy<SQSEvent, unknown>()
    .use(sqsPartialBatchFailure({ logger }))
    .handler(({ Records }) => Promise.allSettled(Records.map(async ({ body }) => deliver(gateway, parseWakeUp(body)))));
}
