import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { admitEvent, type BusClient, type BusEvent, type Inbound } from '../lib/adapters/eventbridge/inbound.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';

export type EventsHandler = (event: BusEvent, context: Context) => Promise<Inbound>;

/** For a rule on the gateway's own bus. */
export function eventsHandler(gateway: Gateway, clients: readonly BusClient[], readSecret: ReadSecret): EventsHandler {
  return middy<BusEvent, Inbound>().handler((event) => admitEvent(gateway, clients, readSecret, event));
}
