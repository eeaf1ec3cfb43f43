import { shorten } from '../../cap/finding.ts';
import type { Checkup, Probe } from '../../gateway/checkup.ts';
import type { Attempt, Sent } from '../../gateway/destination.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { networkFault, retryAfterSeconds } from '../network.ts';
import { redact, secretsInUrl } from '../redact.ts';
import type { ReadSecret, ReceiverSettings } from '../settings.ts';
import { readToken } from '../token.ts';
import { checkConnection } from './check.ts';
import { keyOf, signatureHeaders } from './signing.ts';

export interface WebhookEvent<Data> {
  type: string;
  /** When the gateway accepted the alert. */
  timestamp: string;
  data: Data & { id: string };
}

/** Answers that say that sending the same thing again will not help. */
const REFUSALS = [400, 409, 410, 413, 415, 422];
/** A proxy gave up on a server that may have acted all the same. */
const PROXY_FAILURES = [502, 504];
const REPLY_READ = 4096;
const REPLY_KEPT = 300;

export class WebhookClient {
  private readonly settings: ReceiverSettings;
  private readonly readSecret: ReadSecret;

  constructor(settings: ReceiverSettings, readSecret: ReadSecret) {
    this.settings = settings;
    this.readSecret = readSecret;
  }

  async credentials(): Promise<{ keys: Buffer[]; token: string | undefined }> {
    const { secret, token } = this.settings;
    const keys = (await Promise.all([secret].flat().map(this.readSecret))).map(keyOf);
    return { keys, token: await readToken(token, this.readSecret) };
  }

  check(probe: Probe): Promise<Checkup> {
    return checkConnection(this.settings.url, probe);
  }

  /** A string goes as CAP XML, and anything else as JSON. */
  async post(payload: string | object, { id, now, signal }: Attempt): Promise<Sent> {
    const credentials = await this.credentials().catch(messageOf);
    if (typeof credentials === 'string') return { outcome: 'retry', reason: credentials, mayHaveArrived: false };
    const { keys, token } = credentials;

    const isXml = typeof payload === 'string';
    const body = Buffer.from(isXml ? payload : JSON.stringify(payload));
    const headers = {
      'content-type': isXml ? 'application/cap+xml; charset=utf-8' : 'application/json',
      'user-agent': 'cap-gateway',
      ...signatureHeaders(keys, id, now, body),
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
    };
    let response: Response;
    try {
      response = await fetch(this.settings.url, { method: 'POST', headers, body, signal, redirect: 'manual' });
    } catch (fault) {
      return { outcome: 'retry', ...networkFault(fault) };
    }

    // The status is the answer. A body that is slow to come must not put it in doubt.
    const reply = startOfBody(response);
    const { status } = response;
    if (response.ok) return { outcome: 'delivered', status };
    const said =
      status >= 300 && status < 400 ? 'redirects are not followed' : this.withoutSecrets(await reply, keys, token);
    const reason = `HTTP ${status}${said && `: ${shorten(said, REPLY_KEPT)}`}`;
    if (REFUSALS.includes(status)) return { outcome: 'rejected', reason, status };
    return {
      outcome: 'retry',
      reason,
      status,
      mayHaveArrived: PROXY_FAILURES.includes(status),
      retryAfterSeconds: retryAfterSeconds(response.headers.get('retry-after'), now),
    };
  }

  private withoutSecrets(reply: string, keys: readonly Buffer[], token = ''): string {
    const secrets = [token, ...keys.map((key) => key.toString('base64')), ...secretsInUrl(new URL(this.settings.url))];
    return redact(reply, secrets)
      .replace(/[\p{Cc}\s]+/gu, ' ')
      .trim();
  }
}

/** Gives what has come within a second, and never throws. A short body is read whole, which frees its connection. */
async function startOfBody(response: Response): Promise<string> {
  const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
  if (!reader) return '';
  const stop = (): void => void reader.cancel().catch(() => undefined);
  const timer = setTimeout(stop, 1000);
  let bytes = Buffer.alloc(0);
  while (bytes.length < REPLY_READ) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) break;
    bytes = Buffer.concat([bytes, value]);
  }
  clearTimeout(timer);
  stop();
  return bytes.toString('utf8', 0, REPLY_READ);
}
