import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import type { Finding } from '../cap/finding.ts';
import { MAX_BYTES } from '../cap/read.ts';
import type { Placement } from '../cap/wrapper/place.ts';
import { charsetOf, startsAsAlert } from '../cap/wrapper/root.ts';
import { Problem } from './problem.ts';

export interface CapBody {
  bytes: Buffer;
  charset: string | undefined;
  /** Of an alert that was cut out of a wrapper. */
  placement?: Placement;
}

/** The alert in a request, by itself or in a wrapper; or the errors of a wrapper that does not hold just one. */
export async function alertBodyOf(event: APIGatewayProxyEventV2): Promise<CapBody | Finding[]> {
  const body = capBodyOf(event);
  if (startsAsAlert(body.bytes)) return body;
  const { unwrapOne } = await import('../cap/wrapper/unwrap.ts');
  const unwrapped = unwrapOne(body.bytes, body.charset);
  if (!unwrapped) return body;
  return Array.isArray(unwrapped) ? unwrapped : { ...unwrapped, charset: undefined };
}

/** The document in a request, whatever its content type. */
function capBodyOf({ body = '', isBase64Encoded, headers }: APIGatewayProxyEventV2): CapBody {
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
  return { bytes, charset: charsetOf(headers['content-type']) };
}
