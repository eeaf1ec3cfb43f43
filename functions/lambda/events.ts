import { eventsHandler, type EventsHandler } from '../events.ts';
import { start } from './start.ts';

const { gateway, config, readSecret } = await start();

export const handler: EventsHandler = eventsHandler(gateway, config.clients, readSecret);
