// The alerts in the files and folders that a command is given.
import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Finding } from '../lib/cap/finding.ts';
import type { Placement } from '../lib/cap/wrapper/place.ts';
import { unwrap } from '../lib/cap/wrapper/unwrap.ts';
import { describeFileFault } from '../lib/config/text-file.ts';
import { EXIT, Failure, printError, readInput, worstOf, type Exit } from './terminal.ts';

export interface Place {
  file: string;
  /** For an alert in a wrapper, the line on which it starts. */
  line?: number | undefined;
  /** The file, with that line. */
  name: string;
}

export interface Input extends Place {
  bytes: Buffer;
  placement: Placement;
}

export interface Steps {
  alert(input: Input): Promise<Exit>;
  /** For a wrapper with errors of its own, after the alerts that could be read from it. */
  faults(file: string, findings: Finding[], alerts: number): Exit;
}

const ENDINGS = ['.xml', '.cap', '.atom', '.rss', '.edxl', '.edxlde'];

/** Goes on past whatever fails, and gives the worst exit code. */
export function forEachAlert(paths: readonly string[], steps: Steps): Promise<Exit> {
  return worstOf(paths, async (path) => {
    // Nearly every path is a file, so only one that cannot be read is looked at.
    const bytes = await readInput(path).catch((fault: unknown) => {
      if (!isFolder(path)) throw fault;
    });
    if (bytes) return takeFile(path, bytes, steps);
    return worstOf(await documentsIn(path), async (file) => takeFile(file, await readInput(file), steps));
  });
}

function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function takeFile(file: string, bytes: Buffer, steps: Steps): Promise<Exit> {
  const contents = unwrap(bytes);
  if (!contents) return steps.alert({ file, name: file, bytes, placement: { findings: [] } });
  const { alerts, faults } = contents;
  const exit = await worstOf(alerts, (alert) => {
    const line = alert.placement.at?.line ?? 1;
    return steps.alert({ ...alert, file, line, name: `${file}:${line}` });
  });
  return faults.length === 0 ? exit : (Math.max(exit, steps.faults(file, faults, alerts.length)) as Exit);
}

/** Names the files that it passes over, since one of them may be an alert. */
async function documentsIn(folder: string): Promise<string[]> {
  const files = await filesIn(folder);
  const isDocument = (file: string): boolean => ENDINGS.some((ending) => file.toLowerCase().endsWith(ending));
  const others = files.filter((file) => !isDocument(file));
  printError(...others.map((file) => `capgw: ${file}: passed over for its ending; name it to have it read`));
  if (others.length === files.length)
    throw new Failure(EXIT.usage, `the folder ${folder} has no file that ends in ${ENDINGS.join(', ')}`);
  return files.filter(isDocument);
}

/** In the order of their names, with 2 before 10. Hidden ones are left out, and no link to a folder is followed. */
async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((fault: unknown) => {
    throw new Failure(EXIT.usage, `cannot read ${folder}: ${describeFileFault(fault)}`);
  });
  const files: string[][] = [];
  const order = new Intl.Collator('en', { numeric: true });
  for (const entry of entries.sort((a, b) => order.compare(a.name, b.name))) {
    const path = join(folder, entry.name);
    if (!entry.name.startsWith('.')) files.push(entry.isDirectory() ? await filesIn(path) : [path]);
  }
  return files.flat();
}
