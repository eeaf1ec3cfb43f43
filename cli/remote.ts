// The HTTP API, as the commands call it.
import { networkFault } from '../lib/adapters/network.ts';
import type { Shape, ShapeName } from '../lib/api/shapes.ts';
import { EXIT, Failure } from './terminal.ts';

export interface Remote {
  url: string;
  key?: string | undefined;
}

export class Refused extends Failure {
  readonly problem: Shape<'Problem'>;

  constructor(problem: Shape<'Problem'>) {
    super(EXIT.refused, `refused (${problem.status}): ${problem.detail}`);
    this.problem = problem;
  }
}

const TIME_LIMIT = 35_000;

/** Throws Refused for the gateway's own refusal, and another Failure if there is no gateway to be had. */
export async function call<Name extends ShapeName>(
  { url, key }: Remote,
  method: 'GET' | 'POST',
  path: string,
  body?: Uint8Array,
): Promise<Shape<Name>> {
  if (!key) throw new Failure(EXIT.usage, 'a key is needed: give --key, or set CAPGW_KEY');
  if (!/^[ -~]+$/.test(key.trim())) throw new Failure(EXIT.usage, 'the key must be one line of printable ASCII');
  if (!/^https?:\/\/[^@]+$/i.test(url) || !URL.canParse(url)) {
    throw new Failure(EXIT.usage, "the gateway's URL must start with https:// or http://, and hold no password");
  }
  // As bytes, so that API Gateway leaves the document's encoding alone.
  const headers = {
    authorization: `Bearer ${key.trim()}`,
    ...(body && { 'content-type': 'application/octet-stream' }),
  };
  let response: Response;
  let text: string;
  try {
    const signal = AbortSignal.timeout(TIME_LIMIT);
    response = await fetch(url.replace(/\/+$/, '') + path, { method, headers, body, signal, redirect: 'manual' });
    text = await response.text();
  } catch (fault) {
    const { reason, mayHaveArrived } = networkFault(fault);
    const advice = mayHaveArrived ? 'It is safe to try again' : 'Is it running? --url or CAPGW_URL names another';
    throw new Failure(EXIT.usage, `the gateway at ${url}: ${reason}. ${advice}`);
  }

  const type = response.headers.get('content-type') ?? '';
  const reply = objectIn(text);
  if (reply && type.startsWith('application/problem+json') && 'detail' in reply) {
    throw new Refused({ ...(reply as Shape<'Problem'>), status: response.status });
  }
  if (reply && response.ok && type.startsWith('application/json') && isReplyTo(method, path, reply)) {
    return reply as Shape<Name>;
  }
  throw new Failure(EXIT.usage, `${url} answered HTTP ${response.status}, and not as a cap-gateway does`);
}

/** By route, lists that its reply always holds. The rest is not checked, so that a later gateway may add to it. */
const LISTS_IN_REPLY: [RegExp, string[]][] = [
  [/^POST \/v1\/alerts$/, ['findings', 'deliveries']],
  [/^POST \/v1\/alerts\/.*\/deliveries\//, ['changes', 'actions']],
  [/^POST \/v1\/sources\/.*\/seen$/, ['findings']],
  [/^GET \/v1\/alerts(\?|$)/, ['alerts']],
  [/^GET \/v1\/alerts\//, ['chain', 'deliveries']],
  [/^GET \/v1\/destinations$/, ['destinations']],
  [/^GET \/v1\/sources$/, ['sources']],
];

/** Many services answer anything with 200, and that must not pass for a warning sent or released. */
function isReplyTo(method: string, path: string, reply: object): boolean {
  const lists = LISTS_IN_REPLY.find(([route]) => route.test(`${method} ${path}`))?.[1] ?? [];
  return lists.every((name) => Array.isArray(Reflect.get(reply, name)));
}

function objectIn(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

export const alertPath = (id: string): string => `/v1/alerts/${encodeURIComponent(id)}`;
