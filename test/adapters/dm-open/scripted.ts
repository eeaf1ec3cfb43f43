// A server on loopback that answers however a test says, and pieces of SOAP for it to answer with.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { DmOpenClient } from '../../../lib/adapters/dm-open/client.ts';
import type { DmOpenClientOptions } from '../../../lib/adapters/dm-open/connection.ts';
import { DmOpenError } from '../../../lib/adapters/dm-open/error.ts';

export const NEVER = new AbortController().signal;

export const clientOf = (origin: string, options: Partial<DmOpenClientOptions> = {}) =>
  new DmOpenClient({
    url: `${origin}/axis/services/NWEM`,
    cogId: 1737,
    user: 'demo',
    password: async () => 'demo',
    ...options,
  });

type Script = (response: ServerResponse, request: IncomingMessage) => void;

export async function scripted(script: Script, options: Partial<DmOpenClientOptions> = {}) {
  const requests: { headers: IncomingMessage['headers']; body: string }[] = [];
  const server = createServer(async (request, response) => {
    requests.push({ headers: request.headers, body: Buffer.concat(await request.toArray()).toString() });
    script(response, request);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, requests, close, client: clientOf(url, options) };
}

export const sending =
  (body: string | Buffer, status = 200, headers = {}): Script =>
  (response) =>
    response.writeHead(status, { 'Content-Type': 'text/xml', ...headers }).end(body);

/** A client whose every call gets this answer. */
export const answered = async (...reply: Parameters<typeof sending>) => (await scripted(sending(...reply))).client;

export const envelope = (body: string, header = '') =>
  '<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/"' +
  ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><e:Header>${header}</e:Header><e:Body>${body}</e:Body></e:Envelope>`;

export const returning = (method: string, value: string, multiRefs = '') =>
  envelope(`<${method}Response><result>${value}</result></${method}Response>${multiRefs}`);

export const fault = (code: string, reason: string) =>
  envelope(`<e:Fault><faultcode>e:${code}</faultcode><faultstring>${reason}</faultstring></e:Fault>`);

export async function failureOf(call: Promise<unknown>) {
  const outcome = await call.catch((thrown: unknown) => thrown);
  expect(outcome).toBeInstanceOf(DmOpenError);
  return outcome as DmOpenError;
}

export const failure = (kind: DmOpenError['kind'], words: string) => ({
  kind,
  message: expect.stringContaining(words),
});
