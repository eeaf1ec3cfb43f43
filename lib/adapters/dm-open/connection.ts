// One call to the service: compose, log in, exchange, read, and name whatever went wrong.
import { messageOf } from '../../gateway/gateway.ts';
import { secretsInUrl } from '../redact.ts';
import type { Envelope } from '../soap/envelope.ts';
import { reportable, unreadableReply } from '../soap/error.ts';
import { openReply } from '../soap/outcome.ts';
import { exchange, unlessAborted, type HttpRequest } from '../soap/transport.ts';
import { Binding } from './binding.ts';
import { DmOpenError } from './error.ts';
import { judgeFault } from './faults.ts';
import type { Argument } from './parameters.ts';
import { SERVICE_PATH, type Method } from './service.ts';
import { nwemWsdl } from './wsdl.ts';

const MAX_REPLY_BYTES = 64 * 1024 * 1024;

export interface DmOpenClientOptions {
  /** The service's address. The one in the WSDL is never used. */
  url: string;
  cogId: number;
  user: string;
  /** Asked before each request, so that a new password needs no restart. */
  password: () => Promise<string>;
  /** The text of a WSDL to use in place of our reconstruction. It must import no other document. */
  wsdl?: string | undefined;
  /** 64 MiB unless set. */
  maxReplyBytes?: number | undefined;
}

export class Connection {
  private readonly options: DmOpenClientOptions;
  private readonly url: URL;
  readonly maxReplyBytes: number;
  private binding: Promise<Binding> | undefined;

  constructor(options: DmOpenClientOptions) {
    this.options = options;
    this.url = new URL(options.url);
    this.maxReplyBytes = options.maxReplyBytes ?? MAX_REPLY_BYTES;
  }

  async call<Result>(
    method: Method,
    args: readonly Argument[],
    read: (reply: Envelope, status: number) => Result,
    signal: AbortSignal,
  ): Promise<Result> {
    const secrets = secretsInUrl(this.url, SERVICE_PATH);
    let status: number | undefined;
    try {
      const { headers, body } = await unlessAborted(() => this.compose(method, args), signal);
      const password = await unlessAborted(() => this.password(), signal);
      const login = Buffer.from(`${this.options.cogId}/${this.options.user}:${password}`).toString('base64');
      secrets.push(login, password);

      const request = { headers: { ...headers, Authorization: `Basic ${login}` }, body };
      const response = await exchange(this.url, request, this.maxReplyBytes, signal);
      ({ status } = response);
      const reply = openReply(response, judgeFault);
      // Otherwise any envelope at all would pass for a post that was taken, or a poll that found nothing.
      if (!new RegExp(`^${method}_?(Response|Result|Return|Out(put)?)$`, 'i').test(reply.content.name)) {
        throw unreadableReply(`it holds ${reply.content.name}, not ${method}Response`);
      }
      return read(reply, status);
    } catch (fault) {
      throw reportable(DmOpenError, method, fault, { secrets, status });
    }
  }

  private async compose(method: Method, args: readonly Argument[]): Promise<HttpRequest> {
    try {
      this.binding ??= Binding.load(this.options.wsdl ?? nwemWsdl());
      return await (await this.binding).compose(method, args);
    } catch (fault) {
      if (fault instanceof RangeError) throw new DmOpenError('refused', `not sent: ${fault.message}`);
      throw new DmOpenError('unreachable', `not sent, as the WSDL cannot be used: ${messageOf(fault)}`);
    }
  }

  private async password(): Promise<string> {
    try {
      return await this.options.password();
    } catch (fault) {
      throw new DmOpenError('unreachable', `not sent, as the password cannot be read: ${messageOf(fault)}`);
    }
  }
}
