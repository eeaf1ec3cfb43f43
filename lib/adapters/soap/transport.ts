// One HTTP exchange. The transport of `soap` follows redirects and proxies, and cannot say whether a request left.
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { messageOf } from '../../gateway/gateway.ts';
import { SoapError } from './error.ts';

export interface HttpRequest {
  headers: Record<string, string>;
  body: string;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export async function exchange(
  url: URL,
  request: HttpRequest,
  maxBytes: number,
  signal: AbortSignal,
): Promise<HttpReply> {
  const isSecure = url.protocol === 'https:';
  const progress: { connected: boolean; status?: number | undefined } = { connected: false };
  try {
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      const headers = { ...request.headers, 'Content-Length': Buffer.byteLength(request.body) };
      // A connection of its own: one that was kept alive may be dead, and then a post's fate would be in doubt.
      (isSecure ? httpsRequest : httpRequest)(url, { method: 'POST', headers, agent: false, signal }, resolve)
        .on('socket', (socket) =>
          socket.once(isSecure ? 'secureConnect' : 'connect', () => (progress.connected = true)),
        )
        .on('error', reject)
        .end(request.body);
    });
    progress.status = reply.statusCode;
    return { status: reply.statusCode ?? 0, headers: reply.headers, body: await readBody(reply, maxBytes) };
  } catch (fault) {
    if (fault instanceof SoapError) throw fault;
    const cause = messageOf(signal.aborted ? signal.reason : fault);
    if (progress.connected)
      throw new SoapError('no-reply', `no whole reply came from ${url.host}: ${cause}`, { status: progress.status });
    throw new SoapError('unreachable', `cannot connect to ${url.host}: ${cause}`);
  }
}

async function readBody(reply: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes)
      throw new SoapError('too-large', `the reply is larger than the limit of ${maxBytes} bytes`, {
        status: reply.statusCode,
      });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** For the steps before a request is sent, which take no signal of their own. */
export function unlessAborted<Value>(step: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new SoapError('unreachable', `not sent: ${messageOf(signal.reason)}`));
    if (signal.aborted) {
      stop();
      return;
    }
    signal.addEventListener('abort', stop);
    step()
      .finally(() => signal.removeEventListener('abort', stop))
      .then(resolve, reject);
  });
}
