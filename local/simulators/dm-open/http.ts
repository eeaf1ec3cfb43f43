import type { IncomingMessage, ServerResponse } from 'node:http';
import { MAX_BYTES } from '../../../lib/cap/read.ts';

/** Room for the largest alert, with an envelope and a type on each value. */
const MAX_REQUEST_BYTES = 2 * MAX_BYTES;

/** A request that is turned down before it reaches the service. */
export class Problem extends Error {
  readonly status: number;
  readonly members: object;

  constructor(status: number, detail: string, members: object = {}) {
    super(detail);
    this.status = status;
    this.members = members;
  }
}

export async function readRequest(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Read to the end even when it is too much, so that the sender sees the answer and not a cut connection.
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
  }
  if (size > MAX_REQUEST_BYTES) throw new Problem(413, `the request is larger than ${MAX_REQUEST_BYTES} bytes`);
  return Buffer.concat(chunks);
}

export function sendXml(response: ServerResponse, status: number, xml: string): void {
  response.writeHead(status, { 'Content-Type': 'text/xml; charset=utf-8' }).end(xml);
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const type = status < 400 ? 'application/json' : 'application/problem+json';
  response.writeHead(status, { 'Content-Type': type }).end(`${JSON.stringify(body)}\n`);
}
