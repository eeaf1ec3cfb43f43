import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAlert, writeAlert } from 'cap-gateway';

const [SMALLEST, LARGEST] = [5 * 1024, 10 * 1024];
const isTypical = ({ length }: Buffer): boolean => length >= SMALLEST && length <= LARGEST;

/** A file or folder under CAPGW_TEST_DATA, if it is there. */
export function dataPath(...parts: string[]): string | undefined {
  const folder = process.env.CAPGW_TEST_DATA;
  return folder && existsSync(join(folder, ...parts)) ? join(folder, ...parts) : undefined;
}

/** The corpus's alerts of 5 to 10 KB; none where there is no corpus. */
export function realAlerts(): Buffer[] {
  const corpus = dataPath('corpus', 'cap');
  return (corpus === undefined ? [] : readdirSync(corpus, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name)))
    .filter(isTypical);
}

/** The project's own sample, with its info repeated to make 5 to 10 KB. */
export function madeUpAlerts(): Buffer[] {
  const { alert } = readAlert(readFileSync(new URL('../events/evacuation.xml', import.meta.url)));
  if (!alert) throw new Error('events/evacuation.xml is not usable');
  return Array.from({ length: 10 }, (_, copies) => Array.from({ length: copies }, () => alert.info).flat())
    .map((info) => Buffer.from(writeAlert({ ...alert, info }).xml))
    .filter(isTypical);
}
