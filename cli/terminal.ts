import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import type { Change, Finding } from '../lib/cap/finding.ts';
import { describeFileFault } from '../lib/config/text-file.ts';

export const EXIT = { ok: 0, refused: 1, usage: 2 } as const;
export type Exit = (typeof EXIT)[keyof typeof EXIT];

/** Ends a command with a message. */
export class Failure extends Error {
  readonly exit: Exit;

  constructor(exit: Exit, message: string) {
    super(message);
    this.exit = exit;
  }
}

/** Other people's text must not move the cursor, or pass for a line of ours. */
function printable(line: string): string {
  return line.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

const BATCH_CHARACTERS = 64 * 1024;
let batch: string | undefined;

function write(text: string): void {
  if (batch === undefined) process.stdout.write(text);
  else if ((batch += text).length >= BATCH_CHARACTERS) flush();
}

function flush(): void {
  if (!batch) return;
  process.stdout.write(batch);
  batch = '';
}

/** Saves a system call for each line that a job prints, unless somebody is watching. */
export async function inBatches(job: () => Promise<Exit>): Promise<Exit> {
  if (!process.stdout.isTTY) batch = '';
  try {
    return await job();
  } finally {
    flush();
    batch = undefined;
  }
}

export function print(...lines: string[]): void {
  if (lines.length > 0) write(`${lines.map(printable).join('\n')}\n`);
}

export function printError(...lines: string[]): void {
  // Both streams may go to one file, where their order must hold.
  flush();
  if (lines.length > 0) process.stderr.write(`${lines.map(printable).join('\n')}\n`);
}

/** What a simulator has been sent: a first line that says what it is, and the rest wrapped beneath it. */
export function printReceived(receiver: string, [first = '', ...rest]: string[]): void {
  const wrapped = rest.flatMap((text) => text.match(/\S.{0,95}(?=\s|$)|\S+/g) ?? []);
  print('', `${receiver} received ${first}`, ...wrapped.map((line) => `    ${line}`));
}

export function printJson(value: unknown, indent?: number): void {
  write(`${JSON.stringify(value, undefined, indent)}\n`);
}

/** `-` is standard input. A file is read at once: waiting on the thread pool takes longer than validating it. */
export async function readInput(file: string): Promise<Buffer> {
  try {
    return file === '-' ? await buffer(process.stdin) : readFileSync(file);
  } catch (fault) {
    throw new Failure(EXIT.usage, `cannot read ${file}: ${describeFileFault(fault)}`);
  }
}

/** Runs a step for each item, past any that fails, and gives the worst exit code. */
export async function worstOf<Item>(items: readonly Item[], step: (item: Item) => Promise<Exit>): Promise<Exit> {
  let worst: Exit = EXIT.ok;
  for (const item of items) {
    const exit = await step(item).catch((fault: unknown) => {
      if (!(fault instanceof Failure)) throw fault;
      printError(`capgw: ${fault.message}`);
      return fault.exit;
    });
    if (exit > worst) worst = exit;
  }
  return worst;
}

/** In the form that editors and terminals link to. */
export function findingLine(file: string, { line, level, message, code }: Finding): string {
  return `${file}:${line}: ${level}: ${message} [${code}]`;
}

export function changeLine({ code, message }: Change): string {
  return `changed: ${message} [${code}]`;
}

/** Pads each column but the last to its widest cell. */
export function columns(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  return rows.map(
    (row) =>
      indent +
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
  );
}

/** Later signals are ignored, since npm passes on a second copy of every Ctrl-C. */
export function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}
