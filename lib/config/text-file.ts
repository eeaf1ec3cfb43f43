import { readFile } from 'node:fs/promises';

/** Reads text as editors and shells save it: UTF-8, or UTF-16 with a byte-order mark. */
export async function readTextFile(path: string): Promise<string> {
  const bytes = await readFile(path);
  const mark = bytes.subarray(0, 2).toString('hex');
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  const advice = 'it is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch (cause) {
    throw new Error(advice, { cause });
  }
  throw new Error(advice);
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'it is a file, not a folder',
  EACCES: 'permission is denied',
};

export function describeFileFault(fault: unknown): string {
  const { code = '', message } = fault as NodeJS.ErrnoException;
  return FILE_FAULTS[code] ?? message;
}
