import { timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { WebhookEvent } from '../../lib/adapters/webhook/client.ts';
import { keyOf, signature } from '../../lib/adapters/webhook/signing.ts';
import { readBody } from '../http-api.ts';
import { closeServer, listenOnLoopback } from '../loopback.ts';

const MAX_BODY = 32 * 1024 * 1024;

export type ReceivedEvent = WebhookEvent<Record<string, unknown>>;

/** Stands in for a partner's webhook or an EAS station: takes signed JSON, and refuses anything else. */
export async function startReceiver(
  secret: string,
  onEvent: (event: ReceivedEvent) => void,
): Promise<{ url: string; close: () => Promise<void> }> {
  const key = keyOf(secret);
  const server = createServer((request, response) => {
    readBody(request, MAX_BODY)
      .then((body) => {
        const isGenuine = isSigned(key, request.headers, body);
        if (isGenuine) onEvent(JSON.parse(body.toString()) as ReceivedEvent);
        response.writeHead(isGenuine ? 204 : 401).end();
      })
      .catch(() => response.writeHead(400).end());
  });
  return { url: await listenOnLoopback(server), close: () => closeServer(server) };
}

function isSigned(key: Buffer, headers: IncomingHttpHeaders, body: Buffer): boolean {
  const expected = Buffer.from(
    signature(key, String(headers['webhook-id']), String(headers['webhook-timestamp']), body),
  );
  const given = Buffer.from(String(headers['webhook-signature']));
  return given.length === expected.length && timingSafeEqual(given, expected);
}
