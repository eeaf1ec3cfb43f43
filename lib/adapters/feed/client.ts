// The requests of one poll. No message quotes more of a URL than its origin, since the rest may hold a secret.
import { MAX_BYTES } from '../../cap/read.ts';
import { HOUR, SECOND } from '../../cap/time.ts';
import { charsetOf } from '../../cap/wrapper/root.ts';
import { Postponed, Unobtainable } from '../../gateway/source.ts';
import { networkFault, retryAfterSeconds, withTimeLimit } from '../network.ts';
import type { FeedSettings } from './settings.ts';

export const MIB = 1024 * 1024;
const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Whatever a server asks, warnings cannot go unread for days. */
const LONGEST_WAIT = HOUR;

const ACCEPT = {
  feed: 'application/atom+xml, application/rss+xml;q=0.9, application/xml;q=0.8, text/xml;q=0.8, */*;q=0.1',
  alert: 'application/cap+xml, application/xml;q=0.8, text/xml;q=0.8, */*;q=0.1',
};

export interface Validators {
  etag?: string | undefined;
  modified?: string | undefined;
}

export interface Reply extends Validators {
  /** After redirects, which is what its links are relative to. */
  url: URL;
  bytes: Buffer;
  charset: string | undefined;
  isUnchanged: boolean;
}

export function waitingUntil(time: number): string {
  return `the server asked us to wait until ${new Date(time).toISOString()}`;
}

export class FeedClient {
  /** Set once the feed's own server has sent Retry-After. */
  notBefore: number | undefined;
  private readonly waits = new Map<string, number>();
  private readonly settings: FeedSettings;
  private readonly token: string | undefined;
  private readonly now: number;
  private readonly home: string;
  private readonly origins: Set<string>;

  constructor(settings: FeedSettings, token: string | undefined, now: number) {
    this.settings = settings;
    this.token = token;
    this.now = now;
    this.home = new URL(settings.url).origin;
    this.origins = new Set([this.home, ...settings.allowOrigins.map((origin) => new URL(origin).origin)]);
  }

  /** Why an address may not be called, if it may not. */
  refusalOf({ protocol, origin, username, password }: URL, what = 'its link'): string | undefined {
    if (!/^https?:$/.test(protocol)) return `${what} is of the kind ${protocol}, and only http and https are followed`;
    if (username !== '' || password !== '') return `${what} holds a user name or a password, and is not followed`;
    if (this.origins.has(origin)) return undefined;
    const alsoHttp = protocol === 'http:' && !this.settings.allowHttp ? ', with "allowHttp" unless it is loopback' : '';
    return `${what} leads to another origin; to follow it, add "${origin}" to "allowOrigins"${alsoHttp}`;
  }

  /** Throws unless the answer is 200, or 304 to validators. */
  async get(url: URL, wanted: keyof typeof ACCEPT, signal: AbortSignal, known: Validators = {}): Promise<Reply> {
    const limited = withTimeLimit(signal, this.settings.timeoutSeconds);
    for (let hops = 0, at = url; hops <= MOST_REDIRECTS; hops++) {
      const refusal = this.refusalOf(at, hops > 0 ? 'a redirect' : undefined);
      // A redirect may be to a page that says the site is down, and so may pass.
      if (refusal !== undefined) throw hops > 0 ? new Error(refusal) : new Unobtainable(refusal);
      const wait = this.waits.get(at.origin);
      if (wait !== undefined) throw new Postponed(waitingUntil(wait));

      const init = { headers: this.headersFor(at, wanted, known), redirect: 'manual', signal: limited } as const;
      const response = await fetch(at, init).catch(failing(limited));
      const { status, headers } = response;
      if (status === 200) return { url: at, ...(await this.read(response, wanted, limited)), isUnchanged: false };
      await response.body?.cancel().catch(() => undefined);
      if (status === 304 && (known.etag ?? known.modified) !== undefined)
        return { url: at, bytes: Buffer.alloc(0), charset: undefined, isUnchanged: true };
      const location = headers.get('location');
      if (!REDIRECTS.includes(status) || location === null || !URL.canParse(location, at.href))
        throw this.faultOf(response, at);
      at = new URL(location, at);
    }
    throw new Error(`more than ${MOST_REDIRECTS} redirects`);
  }

  private headersFor({ origin }: URL, wanted: keyof typeof ACCEPT, known: Validators): Record<string, string> {
    const { contact } = this.settings;
    return {
      accept: ACCEPT[wanted],
      'accept-encoding': 'gzip',
      'user-agent': contact === undefined ? 'cap-gateway' : `cap-gateway (${contact})`,
      ...(this.token !== undefined && origin === this.home && { authorization: `Bearer ${this.token}` }),
      ...(known.etag !== undefined && { 'if-none-match': known.etag }),
      ...(known.modified !== undefined && { 'if-modified-since': known.modified }),
      // Else fetch adds no-cache to a conditional request, and many servers then never answer 304.
      'cache-control': 'max-age=0',
    };
  }

  private faultOf({ status, headers }: Response, { origin }: URL): Error {
    // Counted from the server's own time where it gives one, so that our clocks need not agree.
    const seconds = retryAfterSeconds(headers.get('retry-after'), Date.parse(headers.get('date') ?? '') || this.now);
    if (seconds === undefined || (status !== 429 && status !== 503)) {
      const isDenied = (status === 401 || status === 403) && origin === this.home;
      return new Error(`HTTP ${status}${isDenied ? '; check "token" and "contact"' : ''}`);
    }
    const until = this.now + Math.min(seconds * SECOND, LONGEST_WAIT);
    this.waits.set(origin, until);
    if (origin === this.home) this.notBefore = until;
    return new Error(`HTTP ${status}; ${waitingUntil(until)}`);
  }

  private async read(
    { body, headers }: Response,
    wanted: keyof typeof ACCEPT,
    signal: AbortSignal,
  ): Promise<Omit<Reply, 'url' | 'isUnchanged'>> {
    const { maxReplyMiB } = this.settings;
    const most = wanted === 'feed' ? maxReplyMiB * MIB : MAX_BYTES;
    const chunks: Uint8Array[] = [];
    let size = 0;
    try {
      // Counted after gzip is undone.
      for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
        if ((size += chunk.length) > most) break;
        chunks.push(chunk);
      }
    } catch (fault) {
      failing(signal)(fault);
    }
    if (size > most && wanted === 'feed') throw new Error(`it is larger than ${maxReplyMiB} MiB; raise "maxReplyMiB"`);
    if (size > most) throw new Unobtainable(`the alert is larger than the limit of ${MAX_BYTES / MIB} MiB`);
    return { bytes: Buffer.concat(chunks), charset: charsetOf(headers.get('content-type')), ...validatorsOf(headers) };
  }
}

const failing =
  (signal: AbortSignal) =>
  (cause: unknown): never => {
    throw signal.aborted ? signal.reason : new Error(networkFault(cause).reason, { cause });
  };

function validatorsOf(headers: Headers): Validators {
  const etag = headers.get('etag');
  if (etag !== null && etag.length <= 200) return { etag };
  // It counts whole seconds, so a feed that was changed this second may change again under the same time.
  const modified = headers.get('last-modified') ?? '';
  return modified.length <= 40 && Date.parse(modified) < Date.parse(headers.get('date') ?? '') ? { modified } : {};
}
