import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Level } from 'level';
import { describeFileFault } from '../lib/config/text-file.ts';
import { FORMAT_VERSION, FormatError } from '../lib/store/records.ts';
import { StartError } from './loopback.ts';

const LABEL = 'capgw.json';

export interface DataFolder {
  table: string;
  blobs: string;
  /** The last process to use it did not stop cleanly. */
  wasInterrupted: boolean;
  /** To be called once the table is fit for use, and before anything is written to it. */
  markInUse(): Promise<void>;
  /** To be called once the table is closed. */
  markClosed(): Promise<void>;
  unlock(): Promise<void>;
}

/** Creates or opens the folder, and locks it. */
export async function openDataFolder(path: string, isDemo: boolean): Promise<DataFolder> {
  await mkdir(path, { recursive: true, mode: 0o700 }).catch((fault: unknown) => {
    throw new StartError(`cannot use ${path} as the data folder: ${describeFileFault(fault)}`);
  });
  // Before the lock as well as under it, since taking the lock writes to the folder.
  await checkLabel(path, isDemo);
  // An empty LevelDB, for its lock: the operating system holds that, and lets go of it even after kill -9.
  const lock = new Level(join(path, 'lock'));
  await lock.open().catch((fault: unknown) => {
    const { code, message } = (fault as Error).cause as NodeJS.ErrnoException;
    throw new StartError(
      code === 'LEVEL_LOCKED'
        ? `the data folder ${path} is already in use by another capgw serve; stop that one, or choose another with --data`
        : `cannot use ${path} as the data folder: ${message}`,
    );
  });
  try {
    if (!(await checkLabel(path, isDemo))) await writeLabel(path, isDemo);
  } catch (fault) {
    await lock.close();
    throw fault;
  }
  const inUse = join(path, 'in-use');
  return {
    table: join(path, 'table'),
    blobs: join(path, 'blobs'),
    wasInterrupted: existsSync(inUse),
    markInUse: () => writeFile(inUse, '', { flush: true }),
    markClosed: () => rm(inUse, { force: true }),
    unlock: () => lock.close(),
  };
}

/** Throws unless the folder is new, or one that this run may use. Gives whether it has its label yet. */
async function checkLabel(path: string, isDemo: boolean): Promise<boolean> {
  const file = join(path, LABEL);
  if (!existsSync(file)) return false;
  const label = await readFile(file, 'utf8')
    .then((text) => JSON.parse(text) as { v?: unknown; demo?: unknown } | null)
    .catch((fault: unknown) => {
      throw new StartError(`cannot read ${file}: ${describeFileFault(fault)}`);
    });
  if (label?.v === undefined) {
    throw new StartError(`${file} is not the label of a data folder; choose another folder with --data`);
  }
  if (label.v !== FORMAT_VERSION) throw new StartError(new FormatError(`the data folder ${path}`, label.v).message);
  // The demo would fail real deliveries; a real gateway would send the demo's made-up evacuation order.
  if (label.demo !== isDemo) {
    const holds = isDemo ? "a real gateway's data; give --config too" : "the demo's data; choose another with --data";
    throw new StartError(`the data folder ${path} holds ${holds}`);
  }
  return true;
}

async function writeLabel(path: string, isDemo: boolean): Promise<void> {
  const file = join(path, LABEL);
  await writeFile(`${file}.partial`, `${JSON.stringify({ v: FORMAT_VERSION, demo: isDemo })}\n`, { flush: true });
  await rename(`${file}.partial`, file);
}
