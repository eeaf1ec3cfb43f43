import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAlert, type Finding } from '../../lib/index.ts';
import { anAlert, xmlOf } from '../support/alerts.ts';
import { corpus, needData } from '../support/outside.ts';
import { SENT } from './ipaws/parts.ts';
import { aWarning } from './nws/parts.ts';
import { forPhones, SPANISH } from './wea/parts.ts';

const PROFILES = ['ipaws', 'ipaws-1.1', 'wea', 'cmas', 'nws'] as const;
const errorsOf = (findings: Finding[]) => findings.filter(({ level }) => level === 'error');

/** Rules also see alerts that could be read only in part. They must keep CAP's own errors, and make sense. */
function expectSoundFindings(input: string | Uint8Array) {
  const ofCap = errorsOf(readAlert(input).findings);
  for (const profile of PROFILES) {
    const { findings } = readAlert(input, { profile });
    expect(findings).toEqual(expect.arrayContaining(ofCap));
    expect(findings.filter(({ message }) => /\b(NaN|undefined)\b/.test(message))).toEqual([]);
  }
}

test('every profile reports on every file of the corpus', (context) => {
  needData(context);
  for (const { bytes } of corpus()) expectSoundFindings(bytes);
});

test('every profile reports on an alert with lines missing or garbled', () => {
  const alerts = [aWarning(), anAlert({ sent: SENT, info: [{ parameter: forPhones() }, SPANISH] })];
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom('', '$1$2', '$1?$2')), { maxLength: 6 });
  fc.assert(
    fc.property(fc.constantFrom(...alerts.map(xmlOf)), damage, (xml, edits) => {
      const lines = xml.split('\n');
      for (const [at, edit] of edits) {
        lines[at % lines.length] = lines[at % lines.length].replace(/(<\w+>)[^<]+(<\/\w+>)/, edit);
      }
      expectSoundFindings(lines.join('\n'));
    }),
    { seed: 1, numRuns: 200 },
  );
});
