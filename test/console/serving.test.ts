import { readdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { cleanUp, ROOT, scratchFolder } from '../support/process.ts';
import { startRig } from '../support/rig.ts';

afterEach(async () => {
  vi.unstubAllEnvs();
  await cleanUp();
});

/** Not fetch, which would decompress the reply and tidy the path. */
function ask(url: string, path: string, headers: Record<string, string> = {}, method = 'GET') {
  return new Promise<{ status?: number; headers: Record<string, unknown>; body: Buffer }>((resolve, reject) => {
    request(url, { path, headers, method }, (reply) => {
      buffer(reply).then((body) => resolve({ status: reply.statusCode, headers: reply.headers, body }), reject);
    })
      .on('error', reject)
      .end();
  });
}

test('the page needs no key, has a strict policy and no inline code, and is revalidated', async () => {
  const { url } = await startRig();
  const { status, headers, body } = await ask(url, '/');
  expect(status).toBe(200);
  expect(headers).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringMatching(/^default-src 'self'; .*frame-ancestors 'none'/),
  });
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:|data:/);
  expect(body.toString()).not.toMatch(/<style|<script(?![^>]* src=)| on\w+=|\/\//);
  expect(await ask(url, '/', { 'if-none-match': String(headers.etag) })).toMatchObject({ status: 304 });
});

test('each asset is kept for good, and comes in whichever compression is accepted', async () => {
  const { url } = await startRig();
  const assets = readdirSync(join(ROOT, 'dist/console/assets')).filter((name) => !/\.(br|gz)$/.test(name));
  expect(assets.map((name) => name.split('.')[1]).sort()).toEqual(['css', 'js', 'json', 'svg']);
  for (const path of assets.map((name) => `/assets/${name}`)) {
    const plain = await ask(url, path);
    expect(plain.headers).toMatchObject({
      'cache-control': expect.stringMatching(/immutable/),
      vary: 'accept-encoding',
    });
    const brotli = await ask(url, path, { 'accept-encoding': 'gzip, br' });
    const gzip = await ask(url, path, { 'accept-encoding': 'br;q=0, gzip; q=0.5' });
    expect([plain, brotli, gzip].map(({ headers }) => headers['content-encoding'])).toEqual([undefined, 'br', 'gzip']);
    expect([brotliDecompressSync(brotli.body), gunzipSync(gzip.body)].map((each) => each.equals(plain.body))).toEqual([
      true,
      true,
    ]);
  }
});

test("what is not the console's is refused, in a reply as inert as any of the API's", async () => {
  const { url } = await startRig();
  const paths = [
    '/assets/none.js',
    '/assets/../index.html',
    '/assets/..%2Findex.html',
    `/assets/${'a'.repeat(300)}.js`,
  ];
  const replies = [
    ...(await Promise.all([...paths, '/v1/health'].map((path) => ask(url, path)))),
    await ask(url, '/', {}, 'POST'),
  ];
  expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404, 200, 405]);
  for (const { headers } of replies) {
    expect(headers).toMatchObject({
      'cache-control': 'no-store',
      'content-security-policy': "default-src 'none'; sandbox",
    });
  }
});

test('CAPGW_CONSOLE_DIR names the folder, and an empty one says how to fill it', async () => {
  const [{ url }, folder] = [await startRig(), scratchFolder()];
  vi.stubEnv('CAPGW_CONSOLE_DIR', folder);
  expect((await ask(url, '/')).body.toString()).toContain('the console is not built; run npm run build');
  writeFileSync(join(folder, 'index.html'), '<p>elsewhere</p>');
  expect((await ask(url, '/')).body.toString()).toBe('<p>elsewhere</p>');
});
