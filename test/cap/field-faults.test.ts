// Kinds of input that have broken other CAP software.
import { describe, expect, test } from 'vitest';
import { expiryOf, movedTo } from '../../lib/cap/lifetime.ts';
import { referencesOf } from '../../lib/cap/references.ts';
import { HOUR, instantOf } from '../../lib/cap/time.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { aCancel, anAlert, anUpdate, findingsOf, pair, referencing, SAMPLE, xmlOf } from '../support/alerts.ts';
import { after, set, withReferences } from './cases.ts';

const SENT = '2026-04-12T14:05:00-05:00';
const identifiersCitedBy = (document: string) =>
  referencesOf(readAlert(document).alert!).map(({ identifier }) => identifier);

test('empty references, polygon and note are read as absent', () => {
  const reading = readAlert(after('code', '<note/><references/>', after('polygon', '<polygon/>')));
  expect(reading.valid).toBe(true);
  expect(reading.alert).toEqual(readAlert(SAMPLE).alert);
});

describe('references', () => {
  test("the NWS's expiredReferences join them, once each", () => {
    const [oldest, older] = [anAlert({ identifier: 'A-1' }), anAlert({ identifier: 'A-2' })];
    const update = anUpdate(older, { info: { parameter: [pair('expiredReferences', referencing(oldest, older))] } });
    expect(identifiersCitedBy(xmlOf(update))).toEqual(['A-2', 'A-1']);
  });

  test.each([`EMA-${SENT}`, '2026-04-12T19:05:00Z', 'urn:example:12-3456'])(
    'the identifier %s, which ends like a time, can be cited',
    (identifier) => {
      const { xml, changes } = writeAlert(aCancel(anAlert({ identifier })));
      expect(changes).toEqual([]);
      expect(identifiersCitedBy(xml)).toEqual([identifier]);
    },
  );

  test.each([' ', '\n\t', ',', ', ', ';', ' ; '])('they may be separated by %j', (separator) => {
    expect(identifiersCitedBy(withReferences(`a,1,${SENT}${separator}a,2,${SENT}${separator}`))).toEqual(['1', '2']);
  });

  test('one without a time zone is an error in a Cancel', () => {
    expect(findingsOf(withReferences('a,1,2026-04-12T10:00:00', 'Cancel'))).toEqual(['error cap.reference']);
  });
});

describe('times', () => {
  test.each(['-00:00', '+00:00'])('UTC may be written %s', (offset) => {
    expect(findingsOf(set('sent', `2026-04-12T19:05:00${offset}`))).toEqual([]);
  });

  test('an Update to an expired alert is valid', () => {
    expect(findingsOf(anUpdate(anAlert({ sent: '2020-01-01T00:00:00-05:00' })))).toEqual([]);
  });

  test('an alert that expires before it is sent was never in force', () => {
    expect(expiryOf(anAlert({ lasts: -60 }))).toBe(0);
  });

  test('an alert lasts as long as its last info, or a day if that does not say', () => {
    const later = '2026-04-12T20:00:00-05:00';
    expect(expiryOf(anAlert({ sent: SENT, info: [{}, { expires: later }] }))).toBe(instantOf(later));
    expect(expiryOf(anAlert({ sent: SENT, info: { expires: undefined } }))).toBe(instantOf(SENT) + 24 * HOUR);
    expect(expiryOf(anAlert({ sent: SENT, info: [] }))).toBe(instantOf(SENT) + 24 * HOUR);
  });

  test('moving an alert keeps its offset and its length', () => {
    expect(movedTo(readAlert(SAMPLE).alert!, Date.parse('2027-01-01T04:00:00.900Z'))).toMatchObject({
      sent: '2026-12-31T23:00:00-05:00',
      info: [{ expires: '2027-01-01T00:30:00-05:00' }],
    });
  });
});

describe('shapes', () => {
  const corners = Array.from({ length: 6208 }, (_, index) => {
    const angle = (index / 6208) * 2 * Math.PI;
    return `${(37 + Math.sin(angle)).toFixed(6)},${(-87 + Math.cos(angle)).toFixed(6)}`;
  });
  const ringOf = (points: string[]) => set('polygon', [...points, points[0]].join(' '));

  test('6,208 vertices are checked within the n log n steps allowed', () => {
    expect(findingsOf(ringOf(corners))).toEqual([]);
    expect(findingsOf(ringOf(corners.with(3000, '37.01,-85')))).toEqual(['warning cap.polygon-crossing']);
  });

  test.each([
    ['over the antimeridian', ['51,179', '52,-179', '53,179', '52,178']],
    ['with a repeated point', ['37,-87', '38,-87', '38,-87', '38,-86']],
    ['that touches itself', ['0,0', '0,4', '2,4', '0,2', '2,0']],
  ])('a ring %s does not cross itself', (_, points) => {
    expect(findingsOf(ringOf(points))).toEqual([]);
  });

  test('longitude first is an error that suggests the swap', () => {
    expect(readAlert(ringOf(['-111,37', '-112,37', '-112,38'])).findings).toMatchObject([
      { level: 'error', message: expect.stringContaining('swap each pair') },
    ]);
  });
});

test.each([
  ['<feed xmlns="http://www.w3.org/2005/Atom"/>', 'an Atom feed, with no alert in it'],
  ['<EDXLDistribution><status>Test</status></EDXLDistribution>', 'an EDXL-DE envelope, with no alert in it'],
  [`<alerts>${SAMPLE.replace(/<\?.*/, '').repeat(2)}</alerts>`, 'a list of alerts, with 2 inside'],
])('wrapper %#: gives no alert, and says what it is', (document, words) => {
  const { alert, findings } = readAlert(document);
  expect(alert).toBeUndefined();
  expect(findings).toMatchObject([{ code: 'cap.not-an-alert', message: expect.stringContaining(words) }]);
});

test('curly quotes, dashes and accents are kept', () => {
  const headline = '“Évacuación” — it’s now 🔥';
  expect(readAlert(Buffer.from(xmlOf(anAlert({ info: { headline } })))).alert!.info[0].headline).toBe(headline);
});

test.each(['NWS', 'OTH', 'RMT'])('an Actual alert with the SAME code %s and no EAS-ORG is usable', (code) => {
  expect(readAlert(xmlOf(anAlert({ info: { eventCode: [pair('SAME', code)], parameter: [] } }))).valid).toBe(true);
});
