// One call to the service: compose, log in, exchange, read, and name whatever went wrong.
import { Binding } from './binding.ts';
import type { Envelope } from './envelope.ts';
import { causeOf, DmOpenError, unreadableReply } from './error.ts';
import { openReply } from './outcome.ts';
import type { Argument } from './parameters.ts';
import type { Method } from './service.ts';
import { exchange, type HttpRequest } from './transport.ts';
import { nwemWsdl } from './wsdl.ts';

export const MAX_REPLY_BYTES = 64 * 1024 * 1024;
const LONGEST_MESSAGE = 1000;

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
    read: (reply: Envelope) => Result,
    signal: AbortSignal,
  ): Promise<Result> {
    const secrets: string[] = [];
    try {
      const { headers, body } = await unlessAborted(() => this.compose(method, args), signal);
      const password = await unlessAborted(() => this.password(), signal);
      const login = Buffer.from(`${this.options.cogId}/${this.options.user}:${password}`).toString('base64');
      secrets.push(login, password);

      const request = { headers: { ...headers, Authorization: `Basic ${login}` }, body };
      const reply = openReply(await exchange(this.url, request, this.maxReplyBytes, signal));
      // Otherwise any envelope at all would pass for a post that was taken, or a poll that found nothing.
      if (!new RegExp(`^${method}_?(Response|Result|Return|Out(put)?)$`, 'i').test(reply.content.name)) {
        throw unreadableReply(`it holds ${reply.content.name}, not ${method}Response`);
      }
      return read(reply);
    } catch (fault) {
      throw reportable(method, fault, secrets);
    }
  }

  private async compose(method: Method, args: readonly Argument[]): Promise<HttpRequest> {
    try {
      this.binding ??= Binding.load(this.options.wsdl ?? nwemWsdl());
      return await (await this.binding).compose(method, args);
    } catch (fault) {
      if (fault instanceof RangeError) throw new DmOpenError('refused', `not sent: ${fault.message}`);
      throw new DmOpenError('unreachable', `not sent, as the WSDL cannot be used: ${causeOf(fault)}`);
    }
  }

  private async password(): Promise<string> {
    try {
      return await this.options.password();
    } catch (fault) {
      throw new DmOpenError('unreachable', `not sent, as the password cannot be read: ${causeOf(fault)}`);
    }
  }
}

/** For the steps before a request is sent, which take no signal of their own. */
function unlessAborted<Value>(step: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new DmOpenError('unreachable', `not sent: ${causeOf(signal.reason)}`));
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

/** A server may repeat the login in its fault, so the secrets are taken out, and no `cause` is kept. */
function reportable(method: Method, fault: unknown, secrets: readonly string[]): DmOpenError {
  const { kind, message, retryAfter } = fault instanceof DmOpenError ? fault : unreadableReply(causeOf(fault));
  const safe = secrets.filter(Boolean).reduce((text, secret) => text.replaceAll(secret, '[hidden]'), message);
  return new DmOpenError(kind, `${method}: ${safe.replace(/\s+/g, ' ').slice(0, LONGEST_MESSAGE)}`, retryAfter);
}
