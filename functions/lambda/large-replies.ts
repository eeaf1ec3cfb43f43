import { gzipSync } from 'node:zlib';
import { Problem, type Reply } from '../../lib/api/problem.ts';

/** Lambda's limit on a result, as JSON. Past it, API Gateway answers 500 and gives no reason. */
const MAX_RESULT_BYTES = 6 * 1024 * 1024;

const fits = (reply: Reply): boolean => Buffer.byteLength(JSON.stringify(reply)) <= MAX_RESULT_BYTES;

/** A preview has a large alert once for each destination, and a feed has many alerts. */
export function withinLambdaLimit(reply: Reply, acceptEncoding = ''): Reply {
  if (fits(reply)) return reply;
  const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(acceptEncoding);
  if (takesGzip && !('content-encoding' in reply.headers)) {
    const body = gzipSync(Buffer.from(reply.body, reply.isBase64Encoded ? 'base64' : 'utf8')).toString('base64');
    const headers = { ...reply.headers, 'content-encoding': 'gzip', vary: 'accept-encoding' };
    const compressed = { ...reply, headers, body, isBase64Encoded: true };
    if (fits(compressed)) return compressed;
  }
  const advice = takesGzip ? ', even when compressed' : '; ask again with Accept-Encoding: gzip';
  return new Problem(500, `the reply is larger than the 6 MiB that Lambda can give${advice}`).toReply();
}
