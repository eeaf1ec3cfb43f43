import type { IncomingMessage, ServerResponse } from 'node:http';
import { SERVICE_PATH } from '../../../lib/adapters/dm-open/service.ts';
import { nwemWsdl } from '../../../lib/adapters/dm-open/wsdl.ts';
import { Envelope } from '../../../lib/adapters/soap/envelope.ts';
import { Unreadable } from '../../../lib/cap/finding.ts';
import { Problem, sendXml, startSimulator, type Simulator } from '../http.ts';
import { answer, methodOf } from './calls.ts';
import { CONTROL_ROUTES } from './control.ts';
import { DmOpen, type Post } from './dm-open.ts';
import { Fault } from './fault.ts';
import { writeFault, writeResponse } from './replies.ts';
import { LOGIN } from './state.ts';

export type { Post };

const HOST = '127.0.0.1';

export interface DmOpenSimulatorOptions {
  /** 0, the default, picks a free one. */
  port?: number | undefined;
  /** The true time, to which `clockSkewSeconds` is added. */
  now?: (() => number) | undefined;
  /** Told of each postNWEM that is taken. */
  onPost?: ((post: Post) => void) | undefined;
}

/** The service is at `/axis/services/NWEM`. */
export type DmOpenSimulator = Simulator;

/** Serves our reconstruction of DM-OPEN's NWEM service on loopback. It keeps everything in memory. */
export function startDmOpenSimulator(options: DmOpenSimulatorOptions = {}): Promise<DmOpenSimulator> {
  const { port = 0, now = Date.now, onPost } = options;
  const service = new DmOpen(now, onPost);
  return startSimulator({ service, controls: CONTROL_ROUTES, path: SERVICE_PATH, serve }, port);
}

function serve(service: DmOpen, request: IncomingMessage, body: Buffer, response: ServerResponse): void {
  const [, query] = (request.url ?? '').split('?');
  if (request.method === 'POST') {
    serveCall(service, request, body, response);
  } else if (request.method === 'GET' && query?.toLowerCase() === 'wsdl') {
    sendXml(response, 200, nwemWsdl(`http://${HOST}:${request.socket.localPort ?? 0}${SERVICE_PATH}`));
  } else {
    response.setHeader('Allow', 'POST');
    throw new Problem(405, `POST a SOAP request here, or GET ${SERVICE_PATH}?wsdl`);
  }
}

function serveCall(service: DmOpen, request: IncomingMessage, body: Buffer, response: ServerResponse): void {
  if (!isLoggedIn(request)) {
    const fault = new Fault('Log in with HTTP Basic, as cogId/user', 'Server.Unauthenticated');
    response.setHeader('WWW-Authenticate', 'Basic realm="AXIS"');
    sendXml(response, 401, writeFault(fault, service.time()));
    return;
  }
  try {
    const call = new Envelope(body, request.headers['content-type']);
    const method = methodOf(call);
    const content = answer(method, call, service);
    if (method === 'postNWEM' && service.state.fault === 'drop-reply') {
      service.state.fault = null;
      response.destroy();
    } else {
      sendXml(response, 200, writeResponse(method, content, service.time()));
    }
  } catch (thrown) {
    const fault = thrown instanceof Unreadable ? new Fault(thrown.message, 'Client') : thrown;
    if (!(fault instanceof Fault)) throw fault;
    sendXml(response, 500, writeFault(fault, service.time()));
  }
}

function isLoggedIn({ headers }: IncomingMessage): boolean {
  const token = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  return Buffer.from(token, 'base64').toString() === `${LOGIN.user}:${LOGIN.password}`;
}
