import { describe, expect, test } from 'vitest';
import { firstDifference } from '../../lib/cap/equivalence.ts';
import { readAlert, writeAlert, type Alert } from '../../lib/index.ts';
import { anAlert, anArea, pair, SAMPLE, sampleWith } from '../support/alerts.ts';
import { after, SAMPLE_1_0, SAMPLE_1_1, set, without, withReferences, withResource } from './cases.ts';

const read = (document: string) => readAlert(document).alert!;

/** The codes of the changes, and the alert as a receiver reads it. */
function converted(alert: Alert, version: '1.1' | '1.2') {
  const written = writeAlert(alert, version);
  expect(readAlert(written.xml)).toMatchObject({ version, valid: true, alert: written.alert });
  return { codes: written.changes.map(({ code }) => code), alert: read(written.xml) };
}

describe('conversion', () => {
  test.each(['1.1', '1.2'] as const)('an alert that CAP %s can say is unchanged', (version) => {
    expect(converted(read(SAMPLE), version)).toEqual({ codes: [], alert: read(SAMPLE) });
  });

  test('1.1 loses Avoid and AllClear, and the original keeps them', () => {
    const original = anAlert({ info: { responseType: ['Avoid', 'Shelter', 'AllClear'] } });
    const { codes, alert } = converted(original, '1.1');
    expect(codes).toEqual(['convert.response-type', 'convert.response-type']);
    expect(alert.info[0].responseType).toEqual(['Shelter']);
    expect(original.info[0].responseType).toHaveLength(3);
  });

  test('1.2 needs a mimeType', () => {
    const { codes, alert } = converted(read(without('mimeType', withResource('', SAMPLE_1_1))), '1.2');
    expect(codes).toEqual(['convert.mime-type']);
    expect(alert.info[0].resource).toEqual([{ resourceDesc: 'Map', mimeType: 'application/octet-stream' }]);
  });

  test('1.2 loses a polygon of under four points', () => {
    const { codes, alert } = converted(read(set('polygon', '37,-87 38,-87 37,-87', SAMPLE_1_1)), '1.2');
    expect(codes).toEqual(['convert.polygon']);
    expect(alert.info[0].area[0].polygon).toEqual([]);
  });

  test.each([
    ['low', '900', {}],
    ['100', 'high', { altitude: '100' }],
  ])('1.2 loses what is no number of altitude %s and ceiling %s', (altitude, ceiling, kept) => {
    const { codes, alert } = converted(anAlert({ info: { area: [{ ...anArea(), altitude, ceiling }] } }), '1.2');
    expect(codes).toEqual(['convert.altitude']);
    expect(alert.info[0].area).toEqual([{ ...anArea(), ...kept }]);
  });

  test('a CAP 1.0 reference is lost, since it has no time', () => {
    const old = read(after('scope', '<references>OLD-0/alerts@ema.example</references>', SAMPLE_1_0));
    const { codes, alert } = converted(old, '1.2');
    expect(codes).toEqual(['convert.reference']);
    expect(alert).not.toHaveProperty('references');
  });

  test('a character that XML cannot hold is an error, and is not dropped', () => {
    expect(() => writeAlert(anAlert({ note: 'bell \u0007' }))).toThrow('U+0007');
  });
});

describe('CAP 1.0', () => {
  test('pairs are split at the first equals sign', () => {
    expect(read(SAMPLE_1_0).info[0]).toMatchObject({
      eventCode: [pair('SAME', 'FRW')],
      parameter: [pair('formula', 'a=b')],
      area: [{ geocode: [pair('SAME', '021059')] }],
    });
  });

  test('what is assumed never makes an alert public, and no password is kept', () => {
    const bare = without('category', without('scope', set('certainty', 'Very Likely', SAMPLE_1_0)));
    const alert = read(after('msgType', '<password>hunter</password>', bare));
    expect(alert).toMatchObject({ scope: 'Restricted', info: [{ category: ['Other'], certainty: 'Likely' }] });
    expect(JSON.stringify(alert)).not.toContain('hunter');
  });

  test('a finding on a pair has its own line, also after an empty one', () => {
    const document = sampleWith('<geocode>SAME=021059', '<geocode/>\n<geocode>SAME=21059', SAMPLE_1_0);
    expect(readAlert(document).findings.at(-1)).toMatchObject({
      code: 'same.location-format',
      path: '/alert/info[1]/area[1]/geocode[2]',
      line: 17,
    });
  });
});

describe('equivalence', () => {
  const [first, second] = ['a,1,2026-04-12T10:00:00-05:00', 'a,2,2026-04-12T11:00:00-05:00'];
  const typed = (type: string) => set('mimeType', type, withResource(''));

  test.each([
    ['the version', SAMPLE, SAMPLE_1_1],
    ['the offset', SAMPLE, set('sent', '2026-04-12T19:05:00+00:00')],
    ['wrapping', SAMPLE, sampleWith('is leaking', 'is\n   leaking')],
    ['a default language', SAMPLE, without('language')],
    ['the case of a language', SAMPLE, set('language', 'EN-us')],
    ['a default mimeType', typed(''), typed('application/octet-stream')],
    ['wrapped base64', withResource('<derefUri>QUJD\nREVG</derefUri>'), withResource('<derefUri>QUJDREVG</derefUri>')],
    ['the order of references', withReferences(`${first} ${second}`), withReferences(`${second} ${first}`)],
    ['the offset of a reference', withReferences(first), withReferences('a,1,2026-04-12T15:00:00-00:00')],
  ])('%s makes no difference', (_, a, b) => {
    expect(firstDifference(read(a), read(b))).toBeUndefined();
  });

  test.each([
    ['/alert/sent', set('sent', '2026-04-12T14:05:00-04:00')],
    ['/alert/source', without('source')],
    ['/alert/code[2]', after('code', '<code>more</code>')],
    ['/alert/info[1]', sampleWith(/<info>.*<\/info>/s, '')],
    ['/alert/info[1]/instruction', sampleWith('south', 'north')],
    ['/alert/info[1]/area[1]/geocode[1]/value', sampleWith('021059', '021061')],
  ])('a change of %s is found, from either side', (path, other) => {
    expect(firstDifference(read(SAMPLE), read(other))).toBe(path);
    expect(firstDifference(read(other), read(SAMPLE))).toBe(path);
  });
});
