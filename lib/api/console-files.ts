// Serves the console: the page at `/`, and the files that console/build.js puts under `/assets`.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { quote } from '../cap/finding.ts';
import { Problem, type Reply } from './problem.ts';

const PAGE = 'index.html';
const ASSET = /^\/(assets\/[\w-]+\.[a-z]+)$/;

const CONTENT_TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

/** Smallest first. The build writes each beside the plain file, so no request waits for a compressor. */
const ENCODINGS = [
  { name: 'br', suffix: '.br' },
  { name: 'gzip', suffix: '.gz' },
];

const POLICY = [
  "default-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "object-src 'none'",
  // The browser then refuses to make markup of any string, whatever a later change to the page tries.
  "require-trusted-types-for 'script'",
].join('; ');

/** The file that a path names, if it is one of the console's. No other form of path reaches the disk. */
export function consoleFileAt(path: string): string | undefined {
  return path === '/' ? PAGE : ASSET.exec(path)?.[1];
}

/** The package's dist/console, whether this module runs from dist/ or from its source. */
export function packagedConsole(): string {
  const path = import.meta.url.endsWith('.ts') ? '../../dist/console' : '../../console';
  return fileURLToPath(new URL(path, import.meta.url));
}

export async function consoleReply(folder: string, file: string, event: APIGatewayProxyEventV2): Promise<Reply> {
  if (!['GET', 'HEAD'].includes(event.requestContext.http.method))
    throw new Problem(405, 'this is the console, which takes GET; alerts go to /v1/alerts', {}, { allow: 'GET' });

  const contentType = CONTENT_TYPES[extname(file)];
  const encoding = ENCODINGS.find(({ name }) => accepts(event.headers['accept-encoding'] ?? '', name));
  const bytes = await readIfThere(join(folder, file + (encoding?.suffix ?? '')));
  if (!bytes || contentType === undefined) {
    const missing =
      file === PAGE ? 'the console is not built; run npm run build' : `the console has no file ${quote(file)}`;
    throw new Problem(404, missing);
  }

  const etag = `"${createHash('sha256').update(bytes).digest('base64url').slice(0, 22)}"`;
  const headers = {
    // An asset's name holds its hash. The page names the assets, so it is asked for every time.
    'cache-control': file === PAGE ? 'no-cache' : 'public, max-age=31536000, immutable',
    'content-security-policy': POLICY,
    'referrer-policy': 'no-referrer',
    vary: 'accept-encoding',
    etag,
  };
  if (event.headers['if-none-match']?.includes(etag)) return { statusCode: 304, headers, body: '' };
  return {
    statusCode: 200,
    headers: { ...headers, 'content-type': contentType, ...(encoding && { 'content-encoding': encoding.name }) },
    body: bytes.toString('base64'),
    isBase64Encoded: true,
  };
}

function accepts(header: string, encoding: string): boolean {
  return header.split(',').some((entry) => {
    const [name, weight = 'q=1'] = entry.toLowerCase().replaceAll(' ', '').split(';');
    return name === encoding && Number(weight.slice(2)) > 0;
  });
}

async function readIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (fault) {
    if (['ENOENT', 'ENAMETOOLONG'].includes((fault as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw fault;
  }
}
