// What some tests need from outside the project. Where it is absent they skip, and say why; in CI that is a failure.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';

/** A folder with `corpus/` (public alerts), `schemas/` (the OASIS schemas) and `reference/` (NWS tables). */
const DATA = process.env.CAPGW_TEST_DATA;

export function need(context: TestContext, present: boolean, what: string) {
  if (present) return;
  if (process.env.CAPGW_TEST_NO_SKIP) throw new Error(`this test needs ${what}, and may not be skipped`);
  context.skip(`needs ${what}`);
}

export function needData(context: TestContext) {
  need(context, DATA !== undefined && existsSync(join(DATA, 'corpus')), 'CAPGW_TEST_DATA, the corpus and the schemas');
}

export function needTool(context: TestContext, command: string) {
  need(context, spawnSync(command, ['--version']).error === undefined, `the command ${command}`);
}

export const dataPath = (...parts: string[]) => join(DATA!, ...parts);
export const corpusFile = (name: string) => readFileSync(dataPath('corpus/cap', name));

export function corpus(folder = 'cap') {
  const entries = readdirSync(dataPath('corpus', folder), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  if (files.length === 0) throw new Error(`corpus/${folder} is empty, so a test of its files would pass on nothing`);
  return files
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => ({ path, name: path.slice(dataPath('corpus', folder).length + 1), bytes: readFileSync(path) }));
}

/** Moves every time in a document so that `sent` is now, and touches no other byte. */
export function madeCurrent(xml: string, now: number) {
  const shift = now - Date.parse(/sent>\s*([^<\s]+)/.exec(xml)?.[1] ?? '');
  return xml.replace(/(?<=(?:sent|effective|onset|expires)>\s*)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/g, (local) =>
    Number.isNaN(shift + Date.parse(`${local}Z`))
      ? local
      : new Date(Date.parse(`${local}Z`) + shift).toISOString().slice(0, 19),
  );
}
