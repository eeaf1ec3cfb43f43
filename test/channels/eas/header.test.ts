import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTime, MINUTE } from '../../../lib/cap/time.ts';
import { withoutStation } from '../../../lib/channels/eas/header.ts';
import { SAME_EVENTS } from '../../../lib/channels/same/events.ts';
import { readAlert, renderEas } from '../../../lib/index.ts';
import { anArea, pair } from '../../support/alerts.ts';
import { corpus, corpusFile, needData } from '../../support/outside.ts';
import { aired, codesOf, event, parameters, SENT } from './station.ts';

const GRAMMAR =
  /^ZCZC-(?:EAS|CIV|WXR|PEP)-[A-Z]{3}(?:-\d{6}){1,31}\+(?!0000)(?:00[14]5|\d\d[03]0)-[0-3]\d\d[0-2]\d[0-5]\d-[^+-]{8}-$/;
const EAN = 'ZCZC-PEP-EAN-000000+9930-0742256-LLLLLLLL-';
const EAT = 'ZCZC-PEP-EAT-000000+0030-0752200-LLLLLLLL-';

test.each([
  ['ZCZC-CIV-HMW-011001+0100-0702334-LLLLLLLL-', '2009-03-11T17:34:00-06:00', 60],
  ['ZCZC-CIV-RMT-053029-053031-053035-053033-053061+0100-0251900-LLLLLLLL-', '2010-01-25T13:00:00-06:00', 60],
  [EAN, '2009-03-15T16:56:00-06:00', 120 * 60],
  [EAT, '2009-03-16T16:00:00-06:00', 26],
])("the ECIG guide's %s comes out exactly", (header, sent, lasts) => {
  const [, originator, code, ...locations] = header.split('+')[0].split('-');
  const info = { ...event(code), ...parameters({ 'EAS-ORG': originator }), area: [anArea(...locations)] };
  expect(aired({ sent, lasts, info }).header).toBe(header);
});

test.for([
  ['ipaws_cap_national_alert_example.xml', EAN],
  ['ipaws_cap_national_alert_termination_example.xml', EAT],
])("the guide's own %s gives its header, and keeps its live audio", ([name, header], context) => {
  needData(context);
  const rendering = renderEas(readAlert(corpusFile(`ecig-guide/${name}`)).alert!);
  expect(rendering).toMatchObject({ header, cap: expect.stringContaining('EAS Broadcast Content') });
});

test.each([
  [1, '0015'],
  [15, '0015'],
  [15 + 1 / 60, '0030'],
  [31, '0045'],
  [46, '0100'],
  [61, '0130'],
  [90, '0130'],
  [361, '0630'],
  [5970, '9930'],
  [5971, '9930'],
])('%d minutes air as %s', (lasts, purge) => {
  expect(aired({ lasts }).header).toContain(`+${purge}-`);
});

test('a rounded duration is recorded, and the message still ends at its own expires', () => {
  const activation = aired({ lasts: 50 });
  expect(codesOf(activation)).toEqual(['eas.duration-rounded']);
  expect(activation.expiresAt).toBe(Date.parse(SENT) + 50 * MINUTE);
});

test('with no expires and no EAS-ORG, an hour and CIV are assumed, and recorded', () => {
  const activation = aired({ info: { expires: undefined, parameter: [] } });
  expect(activation.header).toBe('ZCZC-CIV-EVI-021059+0100-1021905-LLLLLLLL-');
  expect(codesOf(activation)).toEqual(['eas.originator-assumed', 'eas.duration-assumed']);
});

test.each([
  ['2026-12-31T19:30:00-05:00', '0010030'],
  ['2027-01-01T05:00:00+10:00', '3651900'],
  ['2028-12-31T23:59:59-00:00', '3662359'],
  ['2028-03-01T00:00:00+00:00', '0610000'],
])('sent %s is issued at %s, in UTC', (sent, issued) => {
  expect(aired({ sent }).header).toContain(`-${issued}-`);
});

test.each([
  ['WXYZ', 'WXYZ    '],
  ['WXYZ-FM', 'WXYZ/FM '],
])('the station id %s airs as "%s", and is no part of the identity', (stationId, sent) => {
  const { header } = aired({}, { stationId });
  expect(header).toBe(`${withoutStation(aired().header)}${sent}-`);
});

test.each(['', 'WXYZ+FM', 'NINE-LONG', 'WXYÉ'])('"%s" is no station id', (stationId) => {
  expect(() => aired({}, { stationId })).toThrow('1 to 8 ASCII characters');
});

test('EAS-STN-ID does not reach the header', () => {
  expect(aired({ info: parameters({ 'EAS-STN-ID': 'KXYZ' }) }).header).toMatch(/-LLLLLLLL-$/);
});

test('of a repeated EAS-ORG the first wins, and codes are put in upper case', () => {
  const info = { ...event('evi'), parameter: [pair('EAS-ORG', 'wxr'), pair('EAS-ORG', 'nonsense')] };
  expect(aired({ info }).header).toMatch(/^ZCZC-WXR-EVI-/);
});

test('FIPS6 counts as SAME, and other geocodes do not', () => {
  const geocode = [pair('UGC', 'KYC059'), pair('FIPS6', '021101'), pair('SAME', '021059')];
  expect(aired({ info: { area: [{ ...anArea(), geocode }] } }).header).toContain('-EVI-021101-021059+');
});

test('any header fits the grammar, keeps its order, and lasts as long as the alert', () => {
  const cases = fc.record({
    second: fc.integer({ min: 1e9, max: 4e9 }),
    offset: fc.integer({ min: -48, max: 56 }).map((quarters) => quarters * 15),
    lasts: fc.oneof(fc.integer({ min: 1, max: 130 }), fc.integer({ min: 1, max: 9000 })),
    code: fc.constantFrom(...SAME_EVENTS.keys()),
    locations: fc.uniqueArray(fc.stringMatching(/^[0-9]{6}$/), { minLength: 1, maxLength: 50, size: 'max' }),
    stationId: fc.stringMatching(/^[A-Z0-9/ -]{1,8}$/),
  });
  const property = fc.property(cases, ({ second, offset, lasts, code, locations, stationId }) => {
    const info = { ...event(code), area: [anArea(...locations)] };
    const { header } = aired({ sent: formatTime(second * 1000, offset), lasts, info }, { stationId });
    expect(header).toMatch(GRAMMAR);
    expect(header).toContain(`-${code}-${locations.slice(0, 31).join('-')}+`);
    const [, hours, minutes] = /\+(\d\d)(\d\d)/.exec(header)!.map(Number);
    const spare = hours * 60 + minutes - Math.min(lasts, 5970);
    expect(spare).toBeGreaterThanOrEqual(0);
    expect(spare).toBeLessThan(lasts <= 60 ? 15 : 30);
  });
  fc.assert(property, { seed: 1131, numRuns: 200 });
});

test('every usable public alert has an outcome, and what airs is fit to', (context) => {
  needData(context);
  const renderings = corpus().flatMap(({ name, bytes }) => {
    const { alert } = readAlert(bytes);
    return alert ? [{ name, ...renderEas(alert) }] : [];
  });
  expect(renderings.filter(({ header }) => header).length).toBeGreaterThan(5);
  for (const { name, header, text, cap, reason } of renderings) {
    if (header === undefined) {
      expect(reason, name).toBeTruthy();
      continue;
    }
    expect(header, name).toMatch(GRAMMAR);
    expect(text!.length, name).toBeLessThanOrEqual(1800);
    expect(renderEas(readAlert(cap!).alert!), name).toMatchObject({ header, text });
  }
});
