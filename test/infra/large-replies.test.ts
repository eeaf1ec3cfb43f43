import { randomBytes } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { withinLambdaLimit } from '../../functions/lambda/large-replies.ts';

const MIB = 1024 * 1024;
const replyOf = (body: string) => ({ statusCode: 200, headers: { 'content-type': 'application/json' }, body });
/** Under the limit as a body, and over it once Lambda has escaped it. */
const quotes = replyOf('"'.repeat(4 * MIB));

test('a reply that fits is left alone', () => {
  const reply = replyOf('a'.repeat(5 * MIB));
  expect(withinLambdaLimit(reply, 'gzip')).toBe(reply);
});

test('one that does not is compressed', () => {
  const { body, ...rest } = withinLambdaLimit(quotes, 'br, gzip;q=0.5');
  expect(rest).toMatchObject({ statusCode: 200, isBase64Encoded: true, headers: { 'content-encoding': 'gzip' } });
  expect(gunzipSync(Buffer.from(body, 'base64')).toString() === quotes.body).toBe(true);
});

test.each([undefined, 'br', 'gzip;q=0, br'])('with Accept-Encoding %s, the caller is told what to do', (accepted) => {
  const { statusCode, body } = withinLambdaLimit(quotes, accepted);
  expect([statusCode, JSON.parse(body).detail]).toEqual([500, expect.stringContaining('Accept-Encoding: gzip')]);
});

test('one that is too large even so says that', () => {
  const { body } = withinLambdaLimit(replyOf(randomBytes(5 * MIB).toString('base64')), 'gzip');
  expect(JSON.parse(body).detail).toContain('even when compressed');
});
