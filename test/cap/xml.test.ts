// The short cut for plain XML must be invisible: it gives saxes's tree, or nothing.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Unreadable } from '../../lib/cap/finding.ts';
import { parseFullXml } from '../../lib/cap/xml-full.ts';
import { parsePlainXml } from '../../lib/cap/xml-plain.ts';
import { parseXml, type XmlElement } from '../../lib/cap/xml.ts';
import { SAMPLE } from '../support/alerts.ts';
import { corpus, needData } from '../support/outside.ts';
import { changedText, MARKUP, RUNS } from './mutations.ts';

function outline({ name, namespace, line, attributes, text, hasCdata, children }: XmlElement): unknown {
  return [name, namespace, line, attributes, text, hasCdata, children?.map(outline)];
}

function outcomeOf(parse: typeof parsePlainXml, text: string) {
  try {
    const root = parse(text, 2);
    return root && JSON.stringify(outline(root));
  } catch (fault) {
    if (fault instanceof Unreadable) return JSON.stringify(fault.finding);
    throw fault;
  }
}

/** How many of the documents took the short cut. */
function expectAgreement(documents: string[]) {
  const taken = documents.filter((text) => outcomeOf(parsePlainXml, text) !== undefined);
  for (const text of taken) expect(outcomeOf(parsePlainXml, text), text).toBe(outcomeOf(parseFullXml, text));
  return taken.length;
}

test('an ordinary alert takes the short cut', () => {
  expect(expectAgreement([SAMPLE, SAMPLE.replaceAll('\n', '\r\n')])).toBe(2);
});

test('both parsers agree on changed alerts', () => {
  expect(expectAgreement(fc.sample(changedText, RUNS))).toBeGreaterThan(RUNS.numRuns / 3);
});

test('both parsers agree on scraps of markup', () => {
  const scrap = fc
    .array(fc.constantFrom(...MARKUP, '<?xml version="1.0"?>', '<?xml-stylesheet ?>', '<!DOCTYPE a>'), { maxLength: 4 })
    .map((pieces) => pieces.join(''));
  const frames = [
    '@',
    '@<a/>',
    '<a/>@',
    '<a>@</a>',
    '<a@></a>',
    '<a></a@>',
    '<a b="@"/>',
    '<a><b/>@</a>',
    '<a>@<b/></a>',
  ];
  const document = fc.tuple(fc.constantFrom(...frames), scrap).map(([frame, text]) => frame.replace('@', () => text));
  expect(expectAgreement(fc.sample(document, { ...RUNS, numRuns: RUNS.numRuns * 10 }))).toBeGreaterThan(RUNS.numRuns);
});

test('both parsers agree on real alerts and feeds', (context) => {
  needData(context);
  const documents = [...corpus(), ...corpus('feeds')].map(({ bytes }) => bytes.toString());
  expect(expectAgreement(documents)).toBeGreaterThan(documents.length / 2);
});

test('a namespace holds inside the element that declares it, and no further', () => {
  const { children } = parseXml('<a xmlns="urn:1" xmlns:p="urn:2"><p:b xmlns:p="urn:3"/><p:b/><b xmlns=""/><b/></a>');
  expect(children!.map(({ namespace }) => namespace)).toEqual(['urn:3', 'urn:2', '', 'urn:1']);
});

test.each([
  '<p:a/>',
  '<constructor:a/>',
  '<a xmlns:p=""/>',
  '<a xmlns:="urn:1"/>',
  '<a xmlns:xml="urn:1"/>',
  '<p:a:b xmlns:p="urn:1"/>',
  '<a xmlns:p="urn:1" xmlns:q="urn:1" p:b="" q:b=""/>',
  '<?p:q?><a/>',
])('%s breaks the rules of namespaces', (text) => {
  expect(() => parseXml(text)).toThrow('not well-formed XML');
});
