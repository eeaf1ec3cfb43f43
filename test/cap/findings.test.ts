import { describe, expect, test } from 'vitest';
import { readCap } from '../../lib/cap/read.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { findingsOf, SAMPLE, sampleWith } from '../support/alerts.ts';
import { needXmllint, passXmllint } from '../support/xmllint.ts';
import { after, CASES, SAMPLE_1_0, SAMPLE_1_1, set, without } from './cases.ts';

const messageOf = (document: string) => readAlert(document).findings[0].message;

test.each([
  ['1.0', SAMPLE_1_0],
  ['1.1', SAMPLE_1_1],
  ['1.2', SAMPLE],
])('a good CAP %s alert has no finding', (version, document) => {
  expect(readAlert(document)).toMatchObject({ version, valid: true, usable: true, signed: false, findings: [] });
});

test.each(CASES)('$level $code: $name', ({ document, level, code, path, line }) => {
  const reading = readAlert(document);
  expect(reading.findings).toEqual([{ level, code, path, line, message: expect.any(String) }]);
  expect(reading).toMatchObject({ valid: level === 'warning', usable: level !== 'error' });
  expect(reading.alert === undefined).toBe(level === 'error');
});

describe('repairs', () => {
  const repairs = CASES.filter(({ level }) => level === 'repairable');

  test.each(repairs)('$code: $name is read as the alert that was meant', ({ document, readAs = SAMPLE }) => {
    const meant = readAlert(readAs);
    expect(meant.valid).toBe(true);
    expect(readAlert(document).alert).toEqual(meant.alert);
  });

  test.for(['1.1', '1.2'] as const)('whatever is usable is written as valid CAP %s', (version, context) => {
    needXmllint(context);
    const usable = CASES.filter(({ level }) => level !== 'error');
    const written = usable.map(({ document }) => writeAlert(readAlert(document).alert!, version).xml);
    const passes = passXmllint(written, version);
    expect(usable.filter((_, index) => !passes[index] || !readAlert(written[index]).valid)).toEqual([]);
  });
});

describe('collecting', () => {
  test('one reading gives every fault, in the order of the lines', () => {
    const document = set('polygon', 'none', set('scope', 'public', set('status', 'Test', without('urgency'))));
    expect(readAlert(document).findings.map(({ line, code }) => [line, code])).toEqual([
      [3, 'cap.note'],
      [10, 'cap.value-spelling'],
      [12, 'cap.missing'],
      [36, 'cap.polygon'],
    ]);
  });

  test('a value that cannot be read gives no further finding', () => {
    const document = after('scope', '<restriction>Staff</restriction>', set('scope', 'Secret'));
    expect(findingsOf(document)).toEqual(['error cap.value']);
  });

  test('past 200 of one kind, the rest are counted', () => {
    const { findings } = readAlert(after('code', '\n<code/>'.repeat(1000)));
    expect(findings).toHaveLength(201);
    expect(findings.at(-1)).toMatchObject({ path: '/alert/code[202]', line: 212 });
    expect(findings.at(-1)!.message).toContain('and 800 more');
  });

  test('lines count from the start of the file, also where blank lines were cut', () => {
    expect(readAlert(`\r\n\r\n${set('urgency', 'Soon')}`).findings.at(-1)!.line).toBe(19);
  });

  test('a later finding can ask for the line of any path', () => {
    const { lineOf } = readCap(SAMPLE);
    expect(lineOf('/alert/info[1]/area[1]/geocode[1]/value')).toBe(39);
    expect(lineOf('/alert/info[1]/contact')).toBe(12);
  });
});

describe('messages', () => {
  test.each([
    [set('urgency', 'Soon'), 'urgency is "Soon"; CAP 1.2 allows Immediate, Expected, Future, Past, Unknown'],
    [set('headline', 'Fire & smoke'), 'write a plain & as &amp;'],
    [set('headline', 'Fire&nbsp;risk'), '"&nbsp;risk" is no XML entity'],
    [sampleWith('</headline>', ''), '"headline", opened on line 26, is not closed'],
    ['{"identifier": "A-1"}', 'looks like JSON'],
    [' \n', 'is empty'],
    ['Gateway timeout', 'starts with "Gateway timeout"'],
  ])('%#: says what was found', (document, words) => {
    expect(messageOf(document)).toContain(words);
  });

  test('an ampersand in a comment or CDATA is not blamed for another fault', () => {
    expect(messageOf(set('headline', '<!-- & --><![CDATA[&]]>\u0001'))).toContain('disallowed character');
  });

  test('a long value is cut short', () => {
    expect(messageOf(set('urgency', 'x'.repeat(100_000))).length).toBeLessThan(200);
  });
});

describe('signatures', () => {
  const withLast = (name: string, xml = SAMPLE) =>
    after('info', `<${name} xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo/></${name}>`, xml);

  test.each([SAMPLE, SAMPLE_1_1])('%#: an enveloped signature is valid, and noticed', (xml) => {
    expect(readAlert(withLast('Signature', xml))).toMatchObject({ valid: true, signed: true });
  });

  test('another element of that namespace is no signature', () => {
    expect(readAlert(withLast('KeyInfo'))).toMatchObject({ valid: false, usable: true, signed: false });
  });
});
