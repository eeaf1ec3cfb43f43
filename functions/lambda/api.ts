import { apiHandler, type ApiHandler } from '../api.ts';
import { renewingKeyring } from './keyring.ts';
import { withinLambdaLimit } from './large-replies.ts';
import { start } from './start.ts';

const { gateway, config, readSecret } = await start();
const api = apiHandler(gateway, renewingKeyring(config.clients, readSecret, gateway));

export const handler: ApiHandler = async (event, context) =>
  withinLambdaLimit(await api(event, context), event.headers['accept-encoding']);
