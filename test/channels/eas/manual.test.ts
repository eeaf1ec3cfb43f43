import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as eas from '../../../lib/adapters/eas/settings.ts';
import { readAlert, renderEas } from '../../../lib/index.ts';
import { SAMPLE } from '../../support/alerts.ts';
import { ROOT } from '../../support/process.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const MANUAL = read('docs/eas.md');

test("the manual's tables list every code, and no other", () => {
  const source = ['lib/channels/eas', 'lib/channels/same']
    .flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => read(join(folder, name))))
    .join();
  const codesIn = (text: string) => new Set(text.match(/(?<=['`])(eas|same)\.[a-z-]+(?=['`])/g));
  const builtFromParts = ['eas.test-urgency', 'eas.test-severity', 'eas.test-certainty'];
  expect(codesIn(MANUAL.split('## Codes')[1])).toEqual(new Set([...codesIn(source), ...builtFromParts]));
});

test("the manual's destination is valid, and gives the manual's header and opening", () => {
  const settings = eas.schema.parse(JSON.parse(/```json([^`]*)/.exec(MANUAL)![1]));
  const { header, text } = renderEas(readAlert(SAMPLE).alert!, settings);
  expect(MANUAL).toContain(`\`${header}\``);
  expect(MANUAL.replaceAll('\n> ', ' ')).toContain(text!.split(' Message from')[0]);
});
