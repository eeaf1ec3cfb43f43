import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatReference } from '../../../lib/cap/references.ts';
import { readAlert } from '../../../lib/index.ts';
import { findingsOf, pair, sampleWith, type AlertOptions } from '../../support/alerts.ts';
import { dataPath, needData } from '../../support/outside.ts';
import { anNwem, areaOf, cap11, readAsNwem, sentenceOf } from './nwems.ts';

const nwemFindings = (options: AlertOptions) =>
  findingsOf(cap11(anNwem(options)), 'nwem').filter((finding) => finding.includes(' nwem.'));
const inArea = (valueName: string, ...values: string[]) => ({ info: { area: [areaOf('Here', valueName, ...values)] } });
const referenceAt = (sent: string) => formatReference(anNwem({ sent }));
const SAN_JUAN = [areaOf('San Juan', 'fips', '72127')];

test('a conforming NWEM has no finding', () => {
  expect(readAsNwem(anNwem())).toMatchObject({ valid: true, findings: [] });
});

test('CAP 1.2 is refused', () => {
  expect(findingsOf(anNwem(), 'nwem')).toEqual(['error nwem.version']);
});

test.each<[string, string, AlertOptions]>([
  ['Draft', 'error nwem.status', { status: 'Draft' }],
  ['an Ack', 'error nwem.msg-type', { msgType: 'Ack' }],
  ['no source', 'error nwem.source', { source: undefined }],
  ['Restricted', 'error nwem.scope', { scope: 'Restricted', restriction: 'Staff' }],
  ['Private', 'error nwem.scope', { scope: 'Private', addresses: 'desk' }],
  ['an Update of nothing', 'error nwem.references', { msgType: 'Update' }],
  ['a Cancel of nothing', 'error nwem.references', { msgType: 'Cancel' }],
  ['an Error about nothing', 'error nwem.references', { msgType: 'Error' }],
  [
    'an Update of what is six hours old',
    'warning nwem.references-expired',
    { msgType: 'Update', references: referenceAt('2026-04-12T08:05:00-05:00') },
  ],
  ['no info', 'error nwem.info', { info: [] }],
  ['two infos', 'error nwem.info', { info: [{}, {}] }],
  ['no language', 'error nwem.language', { info: { language: undefined } }],
  ['French', 'error nwem.language', { info: { language: 'fr-US' } }],
  ['British English', 'error nwem.language', { info: { language: 'en-GB' } }],
  ['es-US', 'repairable nwem.language-tag', { info: { language: 'es-US', area: SAN_JUAN } }],
  ['Spanish in Kentucky', 'error nwem.spanish', { info: { language: 'sp-US' } }],
  ['no eventCode', 'error nwem.event-code-count', { info: { eventCode: [] } }],
  [
    'two eventCodes',
    'error nwem.event-code-count',
    { info: { eventCode: [pair('SAME', 'EVI'), pair('SAME', 'CEM')] } },
  ],
  ['an eventCode named Same', 'error nwem.event-code-name', { info: { eventCode: [pair('Same', 'EVI')] } }],
  ['a weather code', 'error nwem.event-code', { info: { eventCode: [pair('SAME', 'TOR')] } }],
  ['a Blue Alert', 'error nwem.event-code', { info: { eventCode: [pair('SAME', 'BLU')] } }],
  [
    'NMN',
    'warning nwem.not-disseminated',
    { info: { event: 'Network Message Notification', eventCode: [pair('SAME', 'NMN')] } },
  ],
  ["the FCC's name for the event", 'error nwem.event-name', { info: { event: 'Evacuation Immediate' } }],
  ['a later effective', 'error nwem.effective', { info: { effective: '2026-04-12T14:05:01-05:00' } }],
  ['no expires', 'error nwem.expires-missing', { info: { expires: undefined } }],
  ['0 minutes', 'error nwem.expires-range', { lasts: 0 }],
  ['390 minutes', 'error nwem.expires-range', { lasts: 390 }],
  ['20 minutes', 'error nwem.expires-step', { lasts: 20 }],
  ['15 and a half minutes', 'error nwem.expires-step', { lasts: 15.5 }],
  ['135 minutes', 'error nwem.expires-step', { lasts: 135 }],
  ['no senderName', 'error nwem.sender-name', { info: { senderName: undefined } }],
  ['a senderName with no city', 'error nwem.sender-name', { info: { senderName: 'Example EMA,,KY' } }],
  ['a senderName with no state', 'error nwem.sender-name', { info: { senderName: 'Example EMA,Sampleton,XX' } }],
  ['a senderName of four parts', 'error nwem.sender-name', { info: { senderName: 'Example,Sampleton,KY,US' } }],
  ['161 characters of headline', 'error nwem.headline-length', { info: { headline: 'A'.repeat(161) } }],
  ['161 words', 'error nwem.text-length', { info: { description: sentenceOf(100), instruction: sentenceOf(61) } }],
  [
    'no text',
    'warning nwem.text-missing',
    { info: { headline: undefined, description: undefined, instruction: undefined } },
  ],
  ['lower case', 'repairable nwem.alphabet', { info: { headline: 'Leave now' } }],
  ['a comma', 'repairable nwem.alphabet', { info: { instruction: 'GO, NOW.' } }],
  ['a block', 'warning nwem.blocked', { info: { parameter: [pair('BLOCKCHANNEL', 'NWEM')] } }],
  ['no area', 'error nwem.area', { info: { area: [] } }],
  ['an area with no geocode', 'error nwem.geocode-missing', inArea('fips')],
  ['a SAME geocode', 'error nwem.geocode-name', inArea('SAME', '021059')],
  ['six digits of fips', 'error nwem.fips', inArea('fips', '021059')],
  ['an unknown county', 'warning nwem.fips-unknown', inArea('fips', '21998')],
  ['a county as a zone', 'error nwem.zone', inArea('zone', 'KYC059')],
  ["a state's name", 'error nwem.state', inArea('state', 'Kentucky')],
  ['a state', 'warning nwem.state-ignored', inArea('STATE', 'KY')],
])('%s gives %s', (_what, finding, options) => {
  expect(nwemFindings(options)).toEqual([finding]);
});

test.each<[string, AlertOptions]>([
  ...[15, 75, 105, 120, 150, 360].map((lasts): [string, AlertOptions] => [`${lasts} minutes`, { lasts }]),
  ['Exercise', { status: 'Exercise' }],
  ['an Update of a recent NWEM', { msgType: 'Update', references: referenceAt('2026-04-12T08:06:00-05:00') }],
  ['Spanish in Puerto Rico', { info: { language: 'sp-US', area: SAN_JUAN } }],
  ['an eventCode named same', { info: { eventCode: [pair('same', 'EVI')] } }],
  ['effective in another offset', { info: { effective: '2026-04-12T19:05:00-00:00' } }],
  ['160 characters of headline', { info: { headline: 'A'.repeat(160) } }],
  ['160 words', { info: { description: sentenceOf(100), instruction: sentenceOf(60) } }],
  ['every mark of the alphabet', { info: { description: 'I-64...1/2 MILE.\nAGES 65+' } }],
  ['a zone', inArea('zone', 'KYZ018')],
  ['several geocodes in an area', inArea('fips', '21059', '21101')],
])('%s is allowed', (_what, options) => {
  expect(nwemFindings(options)).toEqual([]);
});

test.each(['sent', 'status', 'scope', 'msgType', 'expires', 'effective', 'language'])(
  'an unreadable %s adds nothing to the findings of CAP itself',
  (name) => {
    const xml = sampleWith(new RegExp(`<${name}>[^<]*`), `<${name}>?`, cap11(anNwem()));
    expect(findingsOf(xml, 'nwem')).toEqual(findingsOf(xml));
  },
);

test('a finding points at its element, and says what is allowed', () => {
  expect(readAsNwem(anNwem({ lasts: 130 })).findings).toMatchObject([
    { path: '/alert/info[1]/expires', message: expect.stringMatching(/130 minutes.*such as 150/) },
  ]);
});

test("Appendix A's own example is usable, but not valid, for its lower case and commas", (context) => {
  needData(context);
  const page = readFileSync(dataPath('specs/nwem-annotated-example.txt'), 'utf8');
  const xml = /<alert xmlns.*<\/alert>/s.exec(page.replace(/<!--.*?-->|```/gs, ''))![0];
  expect(readAlert(xml, { profile: 'nwem' })).toMatchObject({ usable: true, valid: false });
  expect(findingsOf(xml, 'nwem').filter((finding) => finding.includes(' nwem.'))).toEqual([
    'repairable nwem.alphabet',
    'warning nwem.state-ignored',
  ]);
});
