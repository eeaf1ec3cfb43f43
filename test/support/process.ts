// Runs the built command as a user does. `npm test` builds it first.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { vi } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface RunOptions {
  /** Standard input. */
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
}

export interface Ended {
  /** Null if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Started {
  ended: Promise<Ended>;
  /** Waits for standard output to match. Fails, with all that was printed, if the process ends first. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
  /** Ctrl-C by default. */
  stop(signal?: NodeJS.Signals): Promise<Ended>;
}

export type Serving = Started & { url: string };

const running = new Set<Started>();
const folders: string[] = [];

export function start(args: string[], { input, env, cwd = ROOT }: RunOptions = {}): Started {
  // The developer's own gateway and key must not reach a test. Extra certificates would slow every start.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(CAPGW_|AWS_|NODE_EXTRA_CA_CERTS$)/.test(name));
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli/capgw.js'), ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
  }
  // A command may end without reading its input.
  child.stdin.on('error', () => undefined).end(input);

  const ended = new Promise<Ended>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      running.delete(started);
      resolve({ code, ...output });
    });
  });
  const started: Started = {
    ended,
    async printed(pattern) {
      const isSettled = () => pattern.test(output.stdout) || !running.has(started);
      await vi.waitUntil(isSettled, { timeout: 40_000, interval: 10 }).catch(() => undefined);
      const match = pattern.exec(output.stdout);
      if (!match) throw new Error(`capgw did not print ${pattern}, but:\n${output.stdout}${output.stderr}`);
      return match;
    },
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return ended;
    },
  };
  running.add(started);
  return started;
}

export const capgw = (args: string[], options?: RunOptions) => start(args, options).ended;

/** Starts `capgw serve` on a free port, and waits until it is ready. */
export async function serve(args: string[], options?: RunOptions): Promise<Serving> {
  const started = start(['serve', '--port', '0', ...args], options);
  const [url] = await started.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  return { ...started, url };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-test-'));
  folders.push(folder);
  return folder;
}

/** For `afterEach` or `afterAll`: ends what is still running, and removes the scratch folders. */
export async function cleanUp() {
  await Promise.all([...running].map((started) => started.stop('SIGKILL')));
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}
