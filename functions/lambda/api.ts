import { apiHandler, type ApiHandler } from '../api.ts';
import { renewingKeyring } from './keyring.ts';
import { start } from './start.ts';

const { gateway, config, readSecret } = start();

export const handler: ApiHandler = apiHandler(gateway, renewingKeyring(config.clients, readSecret, gateway));
