import type { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import { shorten } from '../../cap/finding.ts';
import type { Attempt, Sent } from '../../gateway/destination.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { networkFault } from '../network.ts';
import type { Payload } from './prepare.ts';

type Sdk = typeof import('@aws-sdk/client-eventbridge');

export const EVENT_SOURCE = 'cap-gateway';

/** These blame the event. Anything else, such as a policy that is missing, can be mended while the alert lasts. */
const REFUSALS = ['MalformedDetail', 'InvalidArgument', 'ValidationException'];

interface BusSettings {
  eventBus: string;
  region?: string | undefined;
  endpoint?: string | undefined;
}

export class Bus {
  private readonly settings: BusSettings;
  private loading: Promise<[Sdk, EventBridgeClient]> | undefined;

  constructor(settings: BusSettings) {
    this.settings = settings;
  }

  async put({ detailType, time, detail }: Payload, { id, signal }: Attempt): Promise<Sent> {
    const [{ PutEventsCommand }, client] = await this.load();
    const entry = {
      EventBusName: this.settings.eventBus,
      Source: EVENT_SOURCE,
      DetailType: detailType,
      Time: new Date(time),
      Detail: JSON.stringify({ ...detail, deliveryId: id }),
    };
    try {
      const { FailedEntryCount = 0, Entries = [] } = await client.send(new PutEventsCommand({ Entries: [entry] }), {
        abortSignal: signal,
      });
      const [{ EventId, ErrorCode = 'no event id', ErrorMessage = '' } = {}] = Entries;
      // A failed entry comes with HTTP 200.
      if (FailedEntryCount > 0 || EventId === undefined) return notTaken(ErrorCode, ErrorMessage, false);
      return { outcome: 'delivered', details: { eventId: EventId } };
    } catch (fault) {
      const { name, $metadata } = fault as Error & { $metadata?: { httpStatusCode?: number } };
      const status = $metadata?.httpStatusCode;
      if (status !== undefined) return notTaken(name, messageOf(fault), status < 400 || status >= 500);
      const neverLeft = name === 'CredentialsProviderError' || messageOf(fault) === 'Region is missing';
      return neverLeft ? notTaken(name, messageOf(fault), false) : { outcome: 'retry', ...networkFault(fault) };
    }
  }

  /** The client takes over 100 ms to import, so only a process that sends does so. */
  private load(): Promise<[Sdk, EventBridgeClient]> {
    const { eventBus, endpoint, region = eventBus.split(':')[3] } = this.settings;
    return (this.loading ??= import('@aws-sdk/client-eventbridge').then((sdk) => [
      sdk,
      // The gateway does the retrying, so that each attempt is on the record.
      new sdk.EventBridgeClient({ region, endpoint, maxAttempts: 1 }),
    ]));
  }
}

function notTaken(code: string, message: string, mayHaveArrived: boolean): Sent {
  const reason = shorten(`${code}: ${message}`, 500);
  return REFUSALS.includes(code) ? { outcome: 'rejected', reason } : { outcome: 'retry', reason, mayHaveArrived };
}
