import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readAlert } from 'cap-gateway';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { dataPath, realAlerts } from './samples.ts';

const FILES = 30_000;
const TARGET = 0.7;
const CAPGW = fileURLToPath(new URL('../dist/cli/capgw.js', import.meta.url));

/** Seconds by the clock. Throws unless the command says `verdict` of every file. */
function timed(folder: string, [command = '', ...args]: string[], verdict: string): number {
  const path = join(folder, 'output');
  const output = openSync(path, 'w');
  const start = performance.now();
  spawnSync(command, args, { cwd: folder, stdio: ['ignore', output, output] });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  const passed = readFileSync(path, 'utf8').split(verdict).length - 1;
  if (passed !== FILES) throw new Error(`${command} passed ${passed} of ${FILES} files`);
  return seconds;
}

function race(alerts: Buffer[], schema: string, rounds: number): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-bench-'));
  try {
    const files = Array.from({ length: FILES }, (_, index) => `${index}.xml`);
    files.forEach((file, index) => writeFileSync(join(folder, file), alerts[index % alerts.length] ?? ''));
    const times = Array.from({ length: rounds }, () => ({
      ours: timed(folder, [process.execPath, CAPGW, 'validate', '--json', ...files], '"valid":true'),
      theirs: timed(folder, ['xmllint', '--nonet', '--noout', '--schema', resolve(schema), ...files], ' validates\n'),
    }));
    const median = (of: (time: (typeof times)[number]) => number): number => quantile(times.map(of), 0.5);
    const rate = (seconds: number): string =>
      `${seconds.toFixed(2)} s, ${Math.round(FILES / seconds).toLocaleString('en-US')} files a second`;
    return [
      `  capgw validate --json  ${rate(median(({ ours }) => ours))}`,
      `  xmllint --schema       ${rate(median(({ theirs }) => theirs))}`,
      `  ratio                  ${median(({ ours, theirs }) => theirs / ours).toFixed(2)} (the target is ${TARGET.toFixed(2)} or more)`,
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const benchmark: Benchmark = {
  title: `validate ${FILES.toLocaleString('en-US')} files, as a whole process`,
  run() {
    const schema = dataPath('schemas', 'CAP-v1.2.xsd');
    if (spawnSync('xmllint', ['--version']).error) return ['not run: xmllint is not installed'];
    // xmllint takes one schema, and either side may stop early at a fault.
    const alerts = realAlerts().flatMap((bytes) => {
      const reading = readAlert(bytes);
      return reading.usable && reading.valid && reading.version === '1.2' ? [{ bytes, signed: reading.signed }] : [];
    });
    const all = alerts.map(({ bytes }) => bytes);
    const unsigned = alerts.filter(({ signed }) => !signed).map(({ bytes }) => bytes);
    if (schema === undefined || unsigned.length === 0)
      return ['not run: CAPGW_TEST_DATA needs real alerts under corpus/cap/, and schemas/CAP-v1.2.xsd'];
    return [
      `Copies of ${all.length} real CAP 1.2 alerts of 5 to 10 KB; one round. ${all.length - unsigned.length} are signed, and only capgw verifies them:`,
      ...race(all, schema, 1),
      `Copies of the ${unsigned.length} that are not signed; medians of 3 rounds:`,
      ...race(unsigned, schema, 3),
    ];
  },
};
