import type { MiddlewareObj } from '@middy/core';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { shorten } from '../cap/finding.ts';
import { messageOf, type Log } from '../gateway/gateway.ts';
import { FormatError } from '../store/records.ts';
import { Problem, unavailable, type Reply } from './problem.ts';

type Middleware = MiddlewareObj<APIGatewayProxyEventV2, Reply>;

/** Turns whatever was thrown into problem details. The cause of a fault is for the log, not for the caller. */
export function problemReplies(log: Log): Middleware {
  return {
    onError(request) {
      const { error, event } = request;
      const { requestId, http } = event.requestContext;
      const fields = { requestId, method: http.method, path: shorten(event.rawPath, 200) };
      if (error instanceof Problem) {
        if (error.status === 401 || error.status === 403)
          log.warn('request refused', { ...fields, detail: error.message });
        request.response = error.toReply();
        return;
      }
      log.error('request failed', { ...fields, cause: messageOf(error), stack: error?.stack });
      const isOurs = error instanceof TypeError || error instanceof RangeError || error instanceof FormatError;
      const detail = `the request failed; the log has the cause, under the requestId ${requestId}`;
      request.response = (isOurs ? new Problem(500, detail) : unavailable(`${detail}. Try again`)).toReply();
    },
  };
}

/** Replies hold other people's text and XML, so no browser may run them, guess their type, or keep them. */
export function inertReplies(): Middleware {
  const addHeaders: Middleware['after'] = ({ response }) => {
    if (!response) return;
    response.headers = {
      'cache-control': 'no-store',
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
      ...response.headers,
    };
  };
  return { after: addHeaders, onError: addHeaders };
}
