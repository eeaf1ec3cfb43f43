import { readCap } from '../../cap/read.ts';
import { openCredentials, type Credentials } from '../../cap/signature/credentials.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { secretsInUrl } from '../redact.ts';
import type { Envelope } from '../soap/envelope.ts';
import { reportable, unreadableReply } from '../soap/error.ts';
import { openReply } from '../soap/outcome.ts';
import { exchange, unlessAborted, type HttpRequest } from '../soap/transport.ts';
import type { PostResult } from './channels.ts';
import { IpawsError, judgeFault } from './error.ts';
import { readAck, readCogProfile, readPostReply, type CogProfile } from './replies.ts';
import { OPERATIONS, SERVICE_PATH, soapAction, type ActionScheme, type Operation } from './service.ts';

const MAX_REPLY_BYTES = 4 * 1024 * 1024;

export interface IpawsClientOptions {
  /** The service's address, which ends in `/IPAWS_CAPService/IPAWS`. */
  url: string;
  cogId: number;
  user: string;
  /** Asked before each request, so that a renewed certificate needs no restart. */
  credentials: () => Promise<Credentials>;
  /** How the SOAPAction header starts. `http` unless set. */
  actionScheme?: ActionScheme | undefined;
}

type Request = { cap: string } | { api: string };

/**
 * IPAWS-OPEN's CAP service. Every failure is an IpawsError.
 * Nothing is tried twice, and the signal is the only time limit.
 */
export class IpawsClient {
  private readonly options: IpawsClientOptions;
  private readonly url: URL;

  constructor(options: IpawsClientOptions) {
    this.options = options;
    this.url = new URL(options.url);
  }

  /**
   * Signs and posts the alert element of a valid, unsigned CAP 1.2 document. A refusal by IPAWS is a result, not an
   * error. The same document is always sent as the same bytes, so after a lost reply it can simply be posted again.
   */
  async postCAP(cap: string, signal: AbortSignal): Promise<PostResult & { status: number }> {
    const { alert, findings } = readCap(cap).reading;
    const fault = findings.find(({ level }) => level !== 'warning');
    if (!alert || fault)
      throw new IpawsError('refused', `postCAP: not sent, as it is not valid CAP: ${fault?.message ?? ''}`);
    return this.call(
      'postCAP',
      { cap },
      (reply, status) => ({ ...readPostReply(reply, alert.identifier), status }),
      signal,
    );
  }

  /** Resolves where the service is up and takes the login. */
  getAck(signal: AbortSignal): Promise<void> {
    return this.call('getAck', { api: 'REQUEST1' }, readAck, signal);
  }

  /** What FEMA lets our COG send, and where. */
  getCOGProfile(signal: AbortSignal): Promise<CogProfile> {
    return this.call('getCOGProfile', { api: 'CAP12' }, readCogProfile, signal);
  }

  private async call<Result>(
    method: string,
    request: Request,
    read: (reply: Envelope, status: number) => Result,
    signal: AbortSignal,
  ): Promise<Result> {
    const operation = 'cap' in request ? 'postCAP' : 'getRequest';
    let status: number | undefined;
    try {
      const composed = await unlessAborted(() => this.compose(operation, method, request), signal);
      const answer = await exchange(this.url, composed, MAX_REPLY_BYTES, signal);
      ({ status } = answer);
      const reply = openReply(answer, judgeFault);
      const { response } = OPERATIONS[operation];
      if (reply.content.name !== response) throw unreadableReply(`it holds ${reply.content.name}, not ${response}`);
      return read(reply, status);
    } catch (fault) {
      throw reportable(IpawsError, method, fault, { secrets: secretsInUrl(this.url, SERVICE_PATH), status });
    }
  }

  private async compose(operation: Operation, method: string, request: Request): Promise<HttpRequest> {
    const credentials = await this.credentials();
    const action = soapAction(operation, this.options.actionScheme ?? 'http');
    try {
      // xml-crypto is loaded only by a process that talks to IPAWS.
      const { question, signedAlertElement, signedEnvelope } = await import('./request.ts');
      const content = 'cap' in request ? signedAlertElement(request.cap, credentials) : question(request.api, method);
      return {
        headers: { 'Content-Type': 'text/xml; charset=utf-8', SOAPAction: `"${action}"` },
        body: signedEnvelope(operation, content, this.options, credentials),
      };
    } catch (fault) {
      throw new IpawsError(fault instanceof RangeError ? 'refused' : 'unreachable', `not sent: ${messageOf(fault)}`);
    }
  }

  private async credentials(): Promise<Credentials> {
    let credentials: Credentials;
    try {
      credentials = await this.options.credentials();
    } catch (fault) {
      throw new IpawsError('unreachable', `not sent, as the key or certificate cannot be read: ${messageOf(fault)}`);
    }
    try {
      openCredentials(credentials);
    } catch (fault) {
      throw new IpawsError('login', `not sent: ${messageOf(fault)}`);
    }
    return credentials;
  }
}
