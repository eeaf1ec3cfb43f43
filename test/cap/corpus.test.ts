// Real alerts, judged by xmllint and the OASIS schemas.
import { expect, test } from 'vitest';
import { firstDifference } from '../../lib/cap/equivalence.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { corpus, corpusFile, needData } from '../support/outside.ts';
import { needXmllint, passXmllint } from '../support/xmllint.ts';

/** Each file with our reading, and whether the schema of any version accepts it. */
function judged(files = corpus()) {
  const documents = files.map(({ bytes }) => bytes);
  const verdicts = ['1.0', '1.1', '1.2'].map((version) => passXmllint(documents, version));
  return files.map((file, index) => ({
    ...file,
    reading: readAlert(file.bytes),
    passesSchema: verdicts.some((passes) => passes[index]),
  }));
}

const namesOf = (files: { name: string }[]) => files.map(({ name }) => name);

test('no file that xmllint rejects is called valid, unless its only fault is a signature', (context) => {
  needXmllint(context);
  const rejected = judged().filter(({ passesSchema }) => !passesSchema);
  expect(rejected).not.toEqual([]);
  const unsigned = rejected
    .filter(({ reading }) => reading.valid)
    .map((file) => {
      const text = file.bytes.toString('latin1').replace(/<((?:\w+:)?Signature)[ >].*<\/\1>/s, '');
      return { ...file, bytes: Buffer.from(text, 'latin1') };
    });
  expect(namesOf(judged(unsigned).filter(({ passesSchema }) => !passesSchema))).toEqual([]);
});

test('every file that xmllint accepts is usable', (context) => {
  needXmllint(context);
  const accepted = judged().filter(({ passesSchema }) => passesSchema);
  expect(accepted).not.toEqual([]);
  expect(namesOf(accepted.filter(({ reading }) => !reading.usable))).toEqual([]);
});

test.for(['1.1', '1.2'] as const)('all that is written as CAP %s passes xmllint and reads back', (version, context) => {
  needXmllint(context);
  const files = corpus().flatMap(({ name, bytes }) => {
    const { alert: original } = readAlert(bytes);
    return original ? [{ name, original, ...writeAlert(original, version) }] : [];
  });
  expect(files.filter(({ changes }) => changes.length === 0)).not.toEqual([]);
  const passes = passXmllint(
    files.map(({ xml }) => xml),
    version,
  );
  expect(namesOf(files.filter((_, index) => !passes[index]))).toEqual([]);

  for (const { name, original, xml, alert, changes } of files) {
    const again = readAlert(Buffer.from(xml));
    expect(again.valid, name).toBe(true);
    expect(again.alert, name).toEqual(alert);
    if (changes.length === 0) expect(again.alert, name).toEqual(original);
  }
});

test('no feed or wrapper is taken for an alert', (context) => {
  needData(context);
  const feeds = corpus('feeds');
  expect(feeds).not.toEqual([]);
  expect(namesOf(feeds.filter(({ bytes }) => readAlert(bytes).usable))).toEqual([]);
});

test('an alert of 459 KB keeps its audio whole', (context) => {
  needData(context);
  const bytes = corpusFile('ipaws-archive/ipaws-5ea321f39fc226a7b44b6874.xml');
  const embedded = [...bytes.toString().matchAll(/<derefUri>([^<]*)/g)].map(([, base64]) => base64.trim());
  const original = readAlert(bytes).alert!;
  expect(embedded).not.toEqual([]);
  expect(original.info.flatMap(({ resource }) => resource.flatMap(({ derefUri }) => derefUri ?? []))).toEqual(embedded);
  expect(firstDifference(original, readAlert(writeAlert(original).xml).alert!)).toBeUndefined();
});
