import { eventsHandler } from '../events.ts';
import { start } from './start.ts';

const { gateway, config, readSecret } = start();

export const handler = eventsHandler(gateway, config.clients, readSecret);
