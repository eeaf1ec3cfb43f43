// What the simulators share: a server on loopback, with control routes beside the one path of its service.
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import { MAX_BYTES } from '../../lib/cap/read.ts';
import { messageOf } from '../../lib/gateway/gateway.ts';
import { closeServer, listenOnLoopback } from '../loopback.ts';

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

export interface Simulator {
  /** `http://127.0.0.1:PORT`, without the service's path. */
  url: string;
  close: () => Promise<void>;
}

/** Gives JSON, needs no login, and works while the service is down. */
export type ControlRoute<Service> = (service: Service, body: Buffer, contentType: string | undefined) => unknown;

export interface Simulation<Service> {
  service: Service;
  /** By method and path, as `GET /_sim/posts`. */
  controls: ReadonlyMap<string, ControlRoute<Service>>;
  path: string;
  serve: (service: Service, request: IncomingMessage, body: Buffer, response: ServerResponse) => void;
}

export async function startSimulator<Service extends { state: { fault: string | null } }>(
  { service, controls, path, serve }: Simulation<Service>,
  port: number,
): Promise<Simulator> {
  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await readRequest(request);
    const [asked = ''] = (request.url ?? '').split('?');
    const control = controls.get(`${request.method ?? ''} ${asked}`);
    if (control) sendJson(response, 200, control(service, body, request.headers['content-type']));
    else if (asked !== path) throw new Problem(404, `the routes are POST ${path}, ${[...controls.keys()].join(', ')}`);
    else if (service.state.fault === 'down') throw new Problem(503, 'the service is down');
    else serve(service, request, body, response);
  }

  const server = createServer((request, response) => {
    route(request, response).catch((fault: unknown) => {
      const { status, message, members } = fault instanceof Problem ? fault : new Problem(500, messageOf(fault));
      sendJson(response, status, { title: STATUS_CODES[status], status, detail: message, ...members });
    });
  });
  return { url: await listenOnLoopback(server, port), close: () => closeServer(server) };
}

async function readRequest(request: IncomingMessage): Promise<Buffer> {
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

function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const type = status < 400 ? 'application/json' : 'application/problem+json';
  response.writeHead(status, { 'Content-Type': type }).end(`${JSON.stringify(body)}\n`);
}
