import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { XmlDocument, XmlLibError, XsdValidator } from 'libxml2-wasm';
import { expect, test } from 'vitest';
import { crossesItself } from '../../lib/cap/crossing.ts';
import { trimXml } from '../../lib/cap/xml.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { anAlert, anArea, pair } from '../support/alerts.ts';
import { dataPath, needData } from '../support/outside.ts';
import { needXmllint, passXmllint } from '../support/xmllint.ts';
import { changedBytes, changedText, MARKUP, RUNS } from './mutations.ts';

const changed = fc.oneof(
  { arbitrary: changedText.map((text) => Buffer.from(text)), weight: 4 },
  { arbitrary: changedBytes, weight: 1 },
);

const hostileText = fc
  .array(fc.oneof(fc.constantFrom(...MARKUP), fc.string({ unit: 'binary', maxLength: 3 })))
  .map((pieces) => trimXml(pieces.join('').replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '')))
  .filter((text) => text !== '');

test('any text that XML can hold is written and read back exactly', () => {
  const property = fc.property(hostileText, hostileText, fc.constantFrom('1.1', '1.2'), (a, b, version) => {
    const info = { event: a, description: b, parameter: [pair(b, a)], area: [{ ...anArea('021059'), areaDesc: b }] };
    const alert = anAlert({ note: a, code: [a, b], info });
    expect(readAlert(Buffer.from(writeAlert(alert, version).xml)).alert).toEqual(alert);
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 });
});

test('no bytes make the reader throw, and whatever is usable can be written as valid CAP', () => {
  let alerts = 0;
  const property = fc.property(fc.oneof({ arbitrary: changed, weight: 9 }, fc.uint8Array()), (bytes) => {
    const { alert, usable, findings } = readAlert(bytes);
    expect(usable).toBe(findings.every(({ level }) => level !== 'error'));
    if (!alert) return;
    alerts++;
    const written = writeAlert(alert);
    const again = readAlert(written.xml);
    expect(again.valid).toBe(true);
    expect(again.alert).toEqual(written.alert);
  });
  fc.assert(property, RUNS);
  expect(alerts).toBeGreaterThan(RUNS.numRuns / 20);
});

function libxml2Fault(bytes: Uint8Array, schema: XsdValidator) {
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromBuffer(bytes);
    schema.validate(document);
    return undefined;
  } catch (fault) {
    if (fault instanceof XmlLibError) return fault.message;
    throw fault;
  } finally {
    document?.dispose();
  }
}

const VERSIONS = ['1.0', '1.1', '1.2'] as const;
const readings = () => fc.sample(changed, RUNS).map((bytes) => ({ bytes, ...readAlert(bytes) }));

test('nothing that libxml2-wasm rejects is called valid', (context) => {
  needData(context);
  const all = readings();
  for (const version of VERSIONS) {
    const schema = XsdValidator.fromDoc(
      XmlDocument.fromBuffer(readFileSync(dataPath('schemas', `CAP-v${version}.xsd`))),
    );
    const valid = all.filter((each) => each.valid && each.version === version);
    expect(valid).not.toEqual([]);
    expect([...new Set(valid.flatMap(({ bytes }) => libxml2Fault(bytes, schema) ?? []))]).toEqual([]);
  }
});

test('xmllint accepts all that is called valid, and all that is written after repairs', (context) => {
  needXmllint(context);
  const all = readings();
  for (const version of VERSIONS) {
    const documents = all.flatMap(({ bytes, valid, alert, version: own }) => [
      ...(valid && own === version ? [bytes] : []),
      ...(alert && version !== '1.0' ? [writeAlert(alert, version).xml] : []),
    ]);
    expect(documents).not.toEqual([]);
    const passes = passXmllint(documents, version);
    expect(documents.find((_, index) => !passes[index])?.toString()).toBeUndefined();
  }
});

test('the search for a crossing agrees with trying every two edges', () => {
  type Point = number[];
  const side = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const cross = ([a, b]: Point[], [c, d]: Point[]) =>
    side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
  const point = fc.tuple(fc.integer({ min: -50, max: 50 }), fc.integer({ min: -50, max: 50 }));

  const corners = fc.array(point, { minLength: 3, maxLength: 60, size: 'max' });
  const property = fc.property(corners, fc.option(point, { freq: 2 }), (points, stray) => {
    // In order round the centre, so that a ring seldom crosses itself except at the stray point.
    const ring = points
      .toSorted((a, b) => Math.atan2(a[1], a[0]) - Math.atan2(b[1], b[0]))
      .concat(stray ? [stray] : []);
    const edges = ring.map((start, index) => [start, ring[(index + 1) % ring.length]]);
    const crosses = edges.some((a) => edges.some((b) => cross(a, b)));
    expect(crossesItself([...ring, ring[0]].flat())).toBe(crosses ? 'yes' : 'no');
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 });
});
