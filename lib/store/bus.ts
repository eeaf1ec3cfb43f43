import type { EventBridgeClient, PutEventsRequestEntry } from '@aws-sdk/client-eventbridge';

type Sdk = typeof import('@aws-sdk/client-eventbridge');

export interface BusSettings {
  eventBus: string;
  region?: string | undefined;
  endpoint?: string | undefined;
}

/** `status` is the HTTP status of the reply, if one came. */
export type Put = { status?: number | undefined } & (
  { eventId: string } | { eventId?: undefined; code: string; message: string; mayHaveArrived: boolean }
);

export class Bus {
  private readonly settings: BusSettings;
  private loading: Promise<[Sdk, EventBridgeClient]> | undefined;

  constructor(settings: BusSettings) {
    this.settings = settings;
  }

  /** Tries once. Throws only what the network does. */
  async put(entry: Omit<PutEventsRequestEntry, 'EventBusName'>, abortSignal: AbortSignal): Promise<Put> {
    const [{ PutEventsCommand }, client] = await this.load();
    const command = new PutEventsCommand({ Entries: [{ ...entry, EventBusName: this.settings.eventBus }] });
    try {
      const { FailedEntryCount = 0, Entries = [], $metadata } = await client.send(command, { abortSignal });
      const status = $metadata.httpStatusCode;
      const [{ EventId, ErrorCode = 'no event id', ErrorMessage = '' } = {}] = Entries;
      // A failed entry comes with HTTP 200.
      if (FailedEntryCount === 0 && EventId !== undefined) return { status, eventId: EventId };
      return { status, code: ErrorCode, message: ErrorMessage, mayHaveArrived: false };
    } catch (fault) {
      const { name: code, message, $metadata } = fault as Error & { $metadata?: { httpStatusCode?: number } };
      const status = $metadata?.httpStatusCode;
      if (status !== undefined) return { status, code, message, mayHaveArrived: status < 400 || status >= 500 };
      if (code === 'CredentialsProviderError' || message === 'Region is missing')
        return { code, message, mayHaveArrived: false };
      throw fault;
    }
  }

  /** The client takes over 100 ms to import, so only a process that sends does so. */
  private load(): Promise<[Sdk, EventBridgeClient]> {
    const { eventBus, endpoint } = this.settings;
    const region = this.settings.region ?? eventBus.split(':')[3];
    return (this.loading ??= import('@aws-sdk/client-eventbridge').then((sdk) => [
      sdk,
      // The gateway does the retrying, so that each attempt is on the record.
      new sdk.EventBridgeClient({ region, endpoint, maxAttempts: 1 }),
    ]));
  }
}
