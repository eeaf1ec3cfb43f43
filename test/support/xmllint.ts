import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { dataPath, needData, needTool } from './outside.ts';

export function needXmllint(context: TestContext) {
  needData(context);
  needTool(context, 'xmllint');
}

/** For each document, whether xmllint finds it valid against the OASIS schema of a version. */
export function passXmllint(documents: (string | Uint8Array)[], version: string) {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-xmllint-'));
  try {
    const names = documents.map((_, index) => `${index}.xml`);
    documents.forEach((document, index) => writeFileSync(join(folder, names[index]), document));
    const schema = dataPath('schemas', `CAP-v${version}.xsd`);
    const { stderr } = spawnSync('xmllint', ['--noout', '--nonet', '--huge', '--schema', schema, ...names], {
      cwd: folder,
      encoding: 'latin1',
      maxBuffer: 1 << 28,
    });
    const lines = new Set(stderr.split('\n'));
    return names.map((name) => lines.has(`${name} validates`));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
