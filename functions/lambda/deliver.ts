// One destination's function. It alone may read that destination's secrets, so it runs the scheduled check too.
import type { SQSEvent, SQSRecord } from 'aws-lambda';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { parseWakeUp } from '../../lib/store/queues.ts';
import { checkHandler, type CheckEvent } from '../check.ts';
import { deliverHandler } from '../deliver.ts';
import { whenStarted, type Handler } from './start.ts';

/** Moved to the wrong queue by hand. This function would take its destination for removed, and end the delivery. */
function isMisplaced(gateway: Gateway, { body }: SQSRecord): boolean {
  try {
    return !gateway.destinations.has(parseWakeUp(body).destination);
  } catch {
    // The handler reports what is wrong with it.
    return false;
  }
}

export const handler: Handler<SQSEvent | CheckEvent, unknown> = whenStarted(({ gateway }) => {
  const [deliver, check] = [deliverHandler(gateway), checkHandler(gateway)];
  return async (event, context) => {
    if (!('Records' in event)) return check(event, context);
    const misplaced = event.Records.filter((record) => isMisplaced(gateway, record));
    for (const { messageId, body } of misplaced)
      gateway.log.error('queue message is for another destination', { messageId, body: body.slice(0, 200) });
    const Records = event.Records.filter((record) => !misplaced.includes(record));
    const { batchItemFailures } = await deliver({ Records }, context);
    return {
      batchItemFailures: [...batchItemFailures, ...misplaced.map((each) => ({ itemIdentifier: each.messageId }))],
    };
  };
});
