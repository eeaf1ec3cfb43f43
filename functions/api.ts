import middy from '@middy/core';
import type { APIGatewayProxyEventV2, Context } from 'aws-lambda';
import type { AdmissionGate } from '../lib/api/admission-gate.ts';
import { consoleFileAt, consoleReply, packagedConsole } from '../lib/api/console-files.ts';
import type { Keyring } from '../lib/api/keys.ts';
import { inertReplies, problemReplies } from '../lib/api/middleware.ts';
import type { Reply } from '../lib/api/problem.ts';
import { dispatch } from '../lib/api/router.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';

export type ApiHandler = (event: APIGatewayProxyEventV2, context: Context) => Promise<Reply>;

/** For API Gateway's HTTP API, with version 2.0 of its payload. */
export function apiHandler(gateway: Gateway, keyring: () => Promise<Keyring>, gate?: AdmissionGate): ApiHandler {
  return middy<APIGatewayProxyEventV2, Reply>()
    .use(inertReplies())
    .use(problemReplies(gateway.log))
    .handler((event) => {
      const file = consoleFileAt(event.rawPath);
      if (file === undefined) return dispatch(gateway, keyring, event, gate);
      return consoleReply(process.env.CAPGW_CONSOLE_DIR ?? packagedConsole(), file, event);
    });
}
