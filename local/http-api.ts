// What API Gateway does on AWS: turns HTTP requests into events for the API function.
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import type { ApiHandler } from '../functions/api.ts';
import { MAX_BYTES } from '../lib/cap/read.ts';
import { lambdaContext } from './lambda-context.ts';

/** API Gateway allows 30, but here an urgent post may have to wait behind hundreds, and must not be refused for that. */
const TIMEOUT_SECONDS = 900;

export function httpApi(handler: ApiHandler): Server {
  return createServer((request, response) => {
    void (async () => {
      const body = await readBody(request);
      const context = lambdaContext('api', TIMEOUT_SECONDS);
      const reply = await handler(eventOf(request, body, context.awsRequestId), context);
      response
        .writeHead(reply.statusCode, reply.headers)
        .end(Buffer.from(reply.body, reply.isBase64Encoded ? 'base64' : 'utf8'));
    })().catch(() => response.destroy());
  });
}

/** Stops once there is more than the handler takes, which is enough for it to refuse. The rest is thrown away. */
export function readBody(request: IncomingMessage, limit = MAX_BYTES): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      if (size > limit) return;
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) resolve(Buffer.concat(chunks));
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', reject);
  });
}

function eventOf(request: IncomingMessage, body: Buffer, requestId: string): APIGatewayProxyEventV2 {
  const [, path = '/', rawQueryString = ''] = /^([^?]*)\??(.*)$/.exec(request.url ?? '') ?? [];
  const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
  const now = new Date();
  return {
    version: '2.0',
    routeKey: '$default',
    rawPath: path,
    rawQueryString,
    headers,
    body: body.toString('base64'),
    isBase64Encoded: true,
    requestContext: {
      accountId: 'local',
      apiId: 'local',
      domainName: headers.host ?? '',
      domainPrefix: 'local',
      http: {
        method: request.method ?? 'GET',
        path,
        protocol: `HTTP/${request.httpVersion}`,
        sourceIp: request.socket.remoteAddress ?? '',
        userAgent: headers['user-agent'] ?? '',
      },
      requestId,
      routeKey: '$default',
      stage: '$default',
      time: now.toISOString(),
      timeEpoch: now.getTime(),
    },
  };
}
