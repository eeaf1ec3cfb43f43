// One call to the HTTP API, with the key of whoever is signed in.
import type { Shape, ShapeName } from '../../lib/api/shapes.ts';
import type { Finding } from '../../lib/cap/finding.ts';
import { SECOND } from '../../lib/cap/time.ts';
import { kept } from '../kept.ts';
import { Watched } from '../watched.ts';
import { learnTime } from './clock.ts';

const TIME_LIMIT = 20 * SECOND;

const keptKey = kept<string>('key');
export const key = new Watched(keptKey.read());
key.watch(() => keptKey.write(key.value));

/** Why the gateway ended the sign-in, if it did. */
export const keyRefusal = new Watched<string | undefined>(undefined);
key.watch(() => (key.value === undefined ? undefined : keyRefusal.set(undefined)));

export class Failure extends Error {
  /** Nothing if no reply came. */
  readonly status: number | undefined;
  readonly findings: Finding[];

  constructor(message: string, status?: number, findings: Finding[] = []) {
    super(message);
    this.status = status;
    this.findings = findings;
  }

  /** The gateway said no. After any other failure, what was asked for may have been done. */
  get isRefusal(): boolean {
    return this.status !== undefined && this.status < 500 && this.status !== 408;
  }
}

export const failureOf = (fault: unknown): Failure =>
  fault instanceof Failure ? fault : new Failure(fault instanceof Error ? fault.message : String(fault));

export interface Received {
  bytes: Uint8Array<ArrayBuffer>;
  contentType: string;
}

type Body = string | Uint8Array<ArrayBuffer>;

/** Paths are relative to the page, so that a proxy may put the gateway under a prefix. */
export async function request(method: 'GET' | 'POST', path: string, body?: Body): Promise<Received> {
  const [askedAt, usedKey] = [Date.now(), key.value];
  const headers = {
    authorization: `Bearer ${usedKey ?? ''}`,
    // API Gateway keeps a file's bytes only under a type that is not text.
    'content-type': typeof body === 'string' ? 'application/xml; charset=utf-8' : 'application/octet-stream',
  };
  let response: Response;
  let bytes: Received['bytes'];
  try {
    response = await fetch(path, { method, headers, body, signal: AbortSignal.timeout(TIME_LIMIT) });
    learnTime(response.headers.get('date'), askedAt);
    bytes = new Uint8Array(await response.arrayBuffer());
  } catch {
    throw new Failure('the gateway did not answer');
  }
  const received = { bytes, contentType: response.headers.get('content-type') ?? '' };
  if (response.ok) return received;

  if (response.status === 401 && key.value === usedKey) {
    keyRefusal.set('The gateway does not know that key.');
    key.set(undefined);
  }
  const problem = received.contentType.includes('problem+json') ? (jsonOf(received) as Shape<'Problem'>) : undefined;
  throw new Failure(problem?.detail ?? `the reply was HTTP ${response.status}`, response.status, problem?.findings);
}

const jsonOf = ({ bytes }: Received): unknown => JSON.parse(new TextDecoder().decode(bytes));

export async function get<Name extends ShapeName>(path: string): Promise<Shape<Name>> {
  return jsonOf(await request('GET', path)) as Shape<Name>;
}

export async function post<Name extends ShapeName>(path: string, body?: Body): Promise<Shape<Name>> {
  return jsonOf(await request('POST', path, body)) as Shape<Name>;
}
