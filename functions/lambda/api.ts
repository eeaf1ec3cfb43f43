import { apiHandler, type ApiHandler } from '../api.ts';
import { renewingKeyring } from './keyring.ts';
import { withinLambdaLimit } from './large-replies.ts';
import { whenStarted } from './start.ts';

export const handler: ApiHandler = whenStarted(({ gateway, config, readSecret }) => {
  const api = apiHandler(gateway, renewingKeyring(config.clients, readSecret, gateway));
  return async (event, context) => withinLambdaLimit(await api(event, context), event.headers['accept-encoding']);
});
