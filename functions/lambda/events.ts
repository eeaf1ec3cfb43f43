import { eventsHandler, type EventsHandler } from '../events.ts';
import { whenStarted } from './start.ts';

export const handler: EventsHandler = whenStarted(({ gateway, config, readSecret }) =>
  eventsHandler(gateway, config.clients, readSecret),
);
