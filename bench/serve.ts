// The built `capgw serve` in a process of its own, with its table on disk, and webhooks that note what they receive.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Alert } from '../lib/cap/model.ts';
import { closeServer, listenOnLoopback } from '../local/loopback.ts';
import { anAlert, xmlOf } from '../test/support/alerts.ts';

/** CAPGW_BENCH_BUILD names another build's `capgw.js`, to compare releases. */
const COMMAND = process.env.CAPGW_BENCH_BUILD ?? fileURLToPath(new URL('../dist/cli/capgw.js', import.meta.url));
const KEY = 'bench';

export const aRoutineAlert = (): Alert =>
  anAlert({ info: { event: 'Frost Advisory', severity: 'Minor', urgency: 'Expected', eventCode: [] } });
export const aTornadoWarning = (): Alert =>
  anAlert({ info: { event: 'Tornado Warning', severity: 'Extreme', urgency: 'Immediate', eventCode: [] } });

export interface Attempt {
  hook: string;
  identifier: string;
  /** By `performance.now()`, as are all times here. */
  at: number;
  isTaken: boolean;
}

export interface Posted {
  status: number;
  hasRetryAfter: boolean;
  start: number;
  milliseconds: number;
}

export interface Served {
  /** While it is set, every webhook answers 503. */
  isDown: boolean;
  attempts: Attempt[];
  /** The lines that the gateway has logged as errors. */
  errors: string[];
  post(alert: Alert): Promise<Posted>;
  /** When the last webhook took this alert. Infinity if one has not within that many seconds. */
  receipt(alert: Alert, seconds: number): Promise<number>;
}

export async function waitFor(isSo: () => boolean, seconds: number): Promise<boolean> {
  const until = performance.now() + seconds * 1000;
  while (!isSo() && performance.now() < until) await sleep(20);
  return isSo();
}

export const inSeconds = (milliseconds: number): string =>
  Number.isFinite(milliseconds) ? `${(milliseconds / 1000).toFixed(2)} s` : 'longer than the benchmark waits';

export async function withServe<Result>(
  { hooks, sources = [] }: { hooks: number; sources?: object[] },
  use: (served: Served) => Promise<Result>,
): Promise<Result> {
  let url = '';
  const served: Served = {
    isDown: false,
    attempts: [],
    errors: [],
    async post(alert) {
      const init = { method: 'POST', body: xmlOf(alert), headers: { authorization: `Bearer ${KEY}` } };
      const start = performance.now();
      const response = await fetch(`${url}/v1/alerts`, init);
      await response.arrayBuffer();
      const { status, headers } = response;
      return { status, hasRetryAfter: headers.has('retry-after'), start, milliseconds: performance.now() - start };
    },
    async receipt({ identifier }, seconds) {
      const taken = (): Attempt[] => served.attempts.filter((each) => each.isTaken && each.identifier === identifier);
      const isEverywhere = (): boolean => new Set(taken().map(({ hook }) => hook)).size === hooks;
      return (await waitFor(isEverywhere, seconds)) ? Math.max(...taken().map(({ at }) => at)) : Infinity;
    },
  };
  const receiver = createServer((request, response) => {
    const note = (body: string): void => {
      const identifier = /<identifier>([^<]*)/.exec(body)?.[1] ?? '';
      served.attempts.push({ hook: request.url ?? '', identifier, at: performance.now(), isTaken: !served.isDown });
      response.writeHead(served.isDown ? 503 : 204).end();
    };
    text(request).then(note, () => response.destroy());
  });
  const hookUrl = await listenOnLoopback(receiver);
  const names = Array.from({ length: hooks }, (_, index) => `hook${index}`);
  const folder = await mkdtemp(join(tmpdir(), 'capgw-bench-'));
  const config = {
    clients: [{ name: 'bench', key: { env: 'KEY' }, roles: ['post'], senders: ['*'] }],
    destinations: names.map((name) => ({
      name,
      type: 'webhook',
      url: `${hookUrl}/${name}`,
      secret: { env: 'SECRET' },
    })),
    sources,
  };
  await writeFile(join(folder, 'gateway.json'), JSON.stringify(config));

  const child = spawn(
    process.execPath,
    [COMMAND, 'serve', '--port', '0', '--config', 'gateway.json', '--data', 'data'],
    {
      cwd: folder,
      env: { KEY, SECRET: Buffer.alloc(32).toString('base64') },
    },
  );
  const exited = once(child, 'exit');
  let lastLine = '';
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      lastLine = line;
      url ||= /ready at (http:\S+\d)/.exec(line)?.[1] ?? '';
      if (line.includes('"level":"ERROR"')) served.errors.push(line);
    });
  }
  try {
    await waitFor(() => url !== '' || child.exitCode !== null, 120);
    if (url === '') throw new Error(`capgw serve did not start: ${lastLine}`);
    return await use(served);
  } finally {
    child.kill('SIGKILL');
    await Promise.all([exited, closeServer(receiver)]);
    await rm(folder, { recursive: true });
  }
}
