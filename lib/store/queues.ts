import { SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { isAlertId } from './keys.ts';
import { FORMAT_VERSION, FormatError } from './records.ts';

/** All that a queue message says: look at this delivery. The table is the truth, so it may be lost or repeated. */
export interface WakeUp {
  alertId: string;
  destination: string;
  /** Sent to the destination's urgent queue. */
  urgent?: boolean | undefined;
}

/** Each destination's queues, by the destination's name. */
export interface QueueUrls {
  urls: ReadonlyMap<string, string>;
  /** For urgent deliveries. A destination that has no urgent queue takes them in its ordinary one. */
  urgentUrls?: ReadonlyMap<string, string> | undefined;
}

export const MAX_DELAY_SECONDS = 900;

export class Queues {
  private readonly client: SQSClient;
  private readonly queues: QueueUrls;

  constructor(client: SQSClient, queues: QueueUrls) {
    this.client = client;
    this.queues = queues;
  }

  async wake({ alertId, destination, urgent }: WakeUp, delaySeconds = 0): Promise<void> {
    const { urls, urgentUrls } = this.queues;
    const QueueUrl = (urgent ? urgentUrls?.get(destination) : undefined) ?? urls.get(destination);
    if (QueueUrl === undefined) throw new Error(`the destination ${destination} has no queue`);
    const MessageBody = JSON.stringify({ v: FORMAT_VERSION, alertId, destination });
    await this.client.send(new SendMessageCommand({ QueueUrl, MessageBody, DelaySeconds: delaySeconds }));
  }
}

export function parseWakeUp(body: string): WakeUp {
  const { v, alertId, destination } = (JSON.parse(body) ?? {}) as Record<string, unknown>;
  if (v !== FORMAT_VERSION) throw new FormatError('the queue message', v);
  if (typeof alertId !== 'string' || !isAlertId(alertId) || typeof destination !== 'string') {
    throw new Error('the queue message does not name an alert and a destination');
  }
  return { alertId, destination };
}
