// The built `capgw serve`, as a process that can be killed. The tests' own way to start it works only under vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Site } from '../test/cli/site.ts';
import { ROOT } from '../test/support/process.ts';

const LONGEST_LIFE = 15 * 60_000;

/** Starts it, lets `use` have it, and kills it if `use` has not. Throws if it ends in any other way. */
export async function withServer({ flags, env }: Site, use: (url: string, kill: () => void) => Promise<unknown>) {
  const args = [join(ROOT, 'dist/cli/capgw.js'), 'serve', '--port', '0', '--log-level', 'error', ...flags];
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'], timeout: LONGEST_LIFE });
  const kill = () => void child.kill('SIGKILL');
  const ended = once(child, 'close');
  const ready = new Promise<string>((resolve) => {
    let printed = '';
    child.stdout.on('data', (text) => {
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((printed += text))?.[0];
      if (url) resolve(url);
    });
  });
  try {
    const url = await Promise.race([ready, ended]);
    if (typeof url === 'string') await use(url, kill);
  } finally {
    kill();
    await ended;
  }
  if (child.signalCode !== 'SIGKILL')
    throw new Error(`capgw serve ended by itself, with ${child.exitCode ?? child.signalCode}`);
}
