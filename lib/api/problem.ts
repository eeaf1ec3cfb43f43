import { STATUS_CODES } from 'node:http';

export interface Reply {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
  isBase64Encoded?: boolean;
}

export function json(statusCode: number, value: unknown, headers: Record<string, string> = {}): Reply {
  return { statusCode, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

/** A refusal, to be sent as RFC 9457 problem details. */
export class Problem extends Error {
  readonly status: number;
  private readonly members: object;
  private readonly headers: Record<string, string>;

  constructor(status: number, detail: string, members: object = {}, headers: Record<string, string> = {}) {
    super(detail);
    this.status = status;
    this.members = members;
    this.headers = headers;
  }

  toReply(): Reply {
    const { status, message: detail, members } = this;
    const body = { type: 'about:blank', title: STATUS_CODES[status], status, detail, ...members };
    return json(status, body, { ...this.headers, 'content-type': 'application/problem+json' });
  }
}

export function unavailable(detail: string): Problem {
  return new Problem(503, detail, {}, { 'retry-after': '1' });
}
