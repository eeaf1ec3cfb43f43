// A proxy between an adapter and its far end, which can spoil a request.
import { createServer, type IncomingMessage } from 'node:http';
import { onTestFinished } from 'vitest';
import { readBody } from '../../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../../local/loopback.ts';
import type { Fixture, Reply } from './fixture.ts';

/** `hang`: the far end never gets it, and no reply comes. `lose-reply`: the far end gets it. A Reply is given in its place. */
type Fate = 'pass' | 'hang' | 'lose-reply' | Reply;

export async function startWire({ target, isSend = () => true }: Fixture) {
  const wire = {
    url: '',
    sends: 0,
    hanging: 0,
    onSend: (() => 'pass') as (request: IncomingMessage) => Fate,
    onQuestion: (() => 'pass') as (request: IncomingMessage) => Fate,
    close: () => closeServer(server),
  };
  const server = createServer(async (request, response) => {
    const body = await readBody(request, Infinity);
    const sends = isSend(body.toString());
    if (sends) wire.sends++;
    const fate = sends ? wire.onSend(request) : wire.onQuestion(request);
    if (fate === 'hang') {
      wire.hanging++;
      return response.on('close', () => wire.hanging--);
    }
    const reply = typeof fate === 'object' ? fate : await forward(target, request, body);
    if (fate === 'lose-reply') return response.destroy();
    return response.writeHead(reply.status, { 'content-type': reply.contentType }).end(reply.body);
  });
  wire.url = await listenOnLoopback(server);
  onTestFinished(async () => void (server.listening && (await wire.close())));
  return wire;
}

async function forward(target: string, request: IncomingMessage, body: Buffer): Promise<Reply> {
  const headers = Object.entries(request.headers).filter(([name]) => !['host', 'connection'].includes(name));
  const reply = await fetch(target + request.url, { method: 'POST', headers: headers as string[][], body });
  const contentType = reply.headers.get('content-type') ?? 'text/plain';
  return { status: reply.status, contentType, body: await reply.text() };
}
