import { SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import type { DeliveryKey } from './delivery-record.ts';
import { isAlertId } from './keys.ts';
import { FORMAT_VERSION, FormatError } from './records.ts';

/** Says "look at this delivery". The table is the truth, so a wake-up may be lost or repeated. */
export interface WakeUp extends DeliveryKey {
  /** Sent to the destination's urgent queue. */
  urgent?: boolean | undefined;
  /** Cuts the delivery's wait short, because what it waited for has happened. */
  early?: boolean | undefined;
  /** The delivery may have no item yet. The worker then makes one from this. `deliveries`: how many the alert has. */
  first?: { receivedAt: number; keepUntil?: number | undefined; deliveries: number } | undefined;
}

/** Says "try this destination, which is down, with one delivery from its backlog". */
export interface Probe {
  destination: string;
  probe: true;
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

  wake({ alertId, destination, urgent, early, first }: WakeUp, delaySeconds = 0): Promise<void> {
    return this.send({ alertId, destination, early, ...(first && { first, urgent }) }, urgent, delaySeconds);
  }

  probe(destination: string, delaySeconds: number): Promise<void> {
    return this.send({ destination, probe: true }, true, delaySeconds);
  }

  private async send(message: WakeUp | Probe, urgent: boolean | undefined, DelaySeconds: number): Promise<void> {
    const { destination } = message;
    const QueueUrl =
      (urgent ? this.queues.urgentUrls?.get(destination) : undefined) ?? this.queues.urls.get(destination);
    if (QueueUrl === undefined) throw new Error(`the destination ${destination} has no queue`);
    const MessageBody = JSON.stringify({ v: FORMAT_VERSION, ...message });
    await this.client.send(new SendMessageCommand({ QueueUrl, MessageBody, DelaySeconds }));
  }
}

export function parseWakeUp(body: string): WakeUp | Probe {
  const { v, ...message } = (JSON.parse(body) ?? {}) as Record<string, unknown>;
  if (v !== FORMAT_VERSION) throw new FormatError('the queue message', v);
  const { alertId, destination, probe } = message;
  if (typeof destination !== 'string' || !(probe === true || (typeof alertId === 'string' && isAlertId(alertId)))) {
    throw new Error('the queue message does not name an alert and a destination');
  }
  return message as unknown as WakeUp | Probe;
}
