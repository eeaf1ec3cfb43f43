import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { MAX_BYTES } from '../cap/read.ts';
import { Problem } from './problem.ts';

/** The CAP document in a request, whatever its content type. */
export function capBodyOf({ body = '', isBase64Encoded, headers }: APIGatewayProxyEventV2): {
  bytes: Buffer;
  charset: string | undefined;
} {
  const bytes = Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8');
  if (bytes.length > MAX_BYTES)
    throw new Problem(413, `the body is larger than the limit of 4 MiB (${MAX_BYTES} bytes)`);

  // API Gateway decodes a body that has a text content type as UTF-8, and puts U+FFFD for each byte that is not.
  if (!isBase64Encoded && body.includes('\ufffd')) {
    const advice = 'send it as UTF-8, or with Content-Type: application/octet-stream, which keeps its bytes';
    throw new Problem(400, `the body was damaged on its way here, by being decoded as UTF-8; ${advice}`);
  }
  const contentEncoding = headers['content-encoding'] ?? 'identity';
  if (contentEncoding !== 'identity') throw new Problem(400, 'the body has a Content-Encoding; send it uncompressed');
  return { bytes, charset: /;\s*charset\s*=\s*"?([\w.:-]{1,40})/i.exec(headers['content-type'] ?? '')?.[1] };
}
