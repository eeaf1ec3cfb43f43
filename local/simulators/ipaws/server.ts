import type { IncomingMessage, ServerResponse } from 'node:http';
import { SERVICE_PATH } from '../../../lib/adapters/ipaws/service.ts';
import { decode } from '../../../lib/cap/decode.ts';
import { FindingList, Unreadable } from '../../../lib/cap/finding.ts';
import { readCertificates } from '../../../lib/cap/signature/certificates.ts';
import { BrokenSignature } from '../../../lib/cap/signature/report.ts';
import { charsetOf } from '../../../lib/cap/wrapper/root.ts';
import { Problem, sendXml, startSimulator, type ControlRoute, type Simulator } from '../http.ts';
import { changeState } from '../state.ts';
import { ANSWERS, operationOf } from './calls.ts';
import { Fault } from './fault.ts';
import { Ipaws, type Post } from './ipaws.ts';
import { writeFault, writeResponse } from './replies.ts';
import { openRequest } from './request.ts';
import { STATE } from './state.ts';

export type { Post };

export interface IpawsSimulatorOptions {
  /** 0, the default, picks a free one. */
  port?: number | undefined;
  /** The true time, to which `clockSkewSeconds` is added. */
  now?: (() => number) | undefined;
  /** The only certificates to take, in PEM. Unless set, any valid one that names the COG will do. */
  trust?: readonly string[] | undefined;
  /** Told of each postCAP that is taken. */
  onPost?: ((post: Post) => void) | undefined;
}

const CONTROL_ROUTES = new Map<string, ControlRoute<Ipaws>>([
  ['GET /_sim/posts', (service) => service.posts],
  ['PUT /_sim/state', (service, body) => changeState(service.state, STATE, body)],
]);

/** Serves a likeness of IPAWS-OPEN on loopback, at `/IPAWS_CAPService/IPAWS`. It keeps everything in memory. */
export async function startIpawsSimulator(options: IpawsSimulatorOptions = {}): Promise<Simulator> {
  const { port = 0, now = Date.now, trust, onPost } = options;
  const service = new Ipaws(now, trust?.flatMap(readCertificates), onPost);
  return startSimulator({ service, controls: CONTROL_ROUTES, path: SERVICE_PATH, serve }, port);
}

function serve(service: Ipaws, { method, headers }: IncomingMessage, body: Buffer, response: ServerResponse): void {
  if (method !== 'POST') {
    response.setHeader('Allow', 'POST');
    throw new Problem(405, 'POST a SOAP request here; the WSDL comes from FEMA');
  }
  try {
    const call = openRequest(decode(body, charsetOf(headers['content-type']), new FindingList()));
    service.logOn(call.cogId, call.certificate);
    const operation = operationOf(call, String(headers.soapaction ?? ''));
    const reply = writeResponse(operation, ANSWERS[operation](call, service));
    if (operation === 'postCAP' && service.state.fault === 'drop-reply') {
      service.state.fault = null;
      response.destroy();
    } else {
      sendXml(response, 200, reply);
    }
  } catch (thrown) {
    const isUnreadable = thrown instanceof Unreadable || thrown instanceof BrokenSignature;
    const fault = isUnreadable ? new Fault('soap:Client', thrown.message) : thrown;
    if (!(fault instanceof Fault)) throw fault;
    sendXml(response, 500, writeFault(fault));
  }
}
