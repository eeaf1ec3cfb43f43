import { describe, expect, test } from 'vitest';
import type { Info } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, findingsOf, pair, referencing, type AlertOptions } from '../../support/alerts.ts';
import { areaWith, blocking, ringOf, sameEvent, SENT, under } from '../ipaws/parts.ts';
import { BOW_TIE, forPhones, shaped, SPANISH } from './parts.ts';

type Case = [name: string, findings: string[], info: Partial<Info> | Partial<Info>[], options?: AlertOptions];

const check =
  (profile: 'wea' | 'cmas') =>
  (...[, findings, info, options]: Case) => {
    const infos = [info].flat().map((each) => ({ parameter: forPhones(), ...each }));
    expect(under(profile, findingsOf(anAlert({ sent: SENT, ...options, info: infos }), profile))).toEqual(findings);
  };
const given = (changes: Parameters<typeof forPhones>[0]) => ({ parameter: forPhones(changes) });
const also = (...more: Info['parameter']) => ({ parameter: [...forPhones(), ...more] });
const handled = (WEAHandling: string | undefined, code: string) => ({
  ...given({ WEAHandling }),
  eventCode: sameEvent(code),
});
const circles = (count: number) => Array.from({ length: count }, (_, index) => `37,-8${index % 10} 1`);

describe('wea', () => {
  test.each<Case>([
    ['a conforming alert', [], {}],
    ['a Test', ['error wea.status'], {}, { status: 'Test' }],
    ['a Private alert', ['error wea.scope'], {}, { scope: 'Private', addresses: '120002' }],
    ['an Ack', ['error wea.msg-type'], {}, { msgType: 'Ack' }],
    ['no info', ['error wea.english'], []],
    ['English and Spanish', [], [{}, SPANISH]],
    ['Spanish alone', ['error wea.english'], SPANISH],
    ['the old tag for Spanish', ['repairable wea.language-tag'], [{}, { ...SPANISH, language: 'sp-US' }]],
    ['French, with no texts', ['warning wea.language'], [{}, { language: 'fr-CA', parameter: [] }]],
    ['two infos in English', ['warning wea.infos'], [{}, {}]],
    ['another event in Spanish', ['error wea.infos-differ'], [{}, { ...SPANISH, eventCode: sameEvent('CEM') }]],
    ['English in the Spanish info', ['warning wea.untranslated'], [{}, { language: 'es-US' }]],
    ['no short text', ['repairable wea.text-missing'], given({ CMAMtext: undefined })],
    ['no long text', [], given({ CMAMlongtext: undefined })],
    ['texts at their limits', [], given({ CMAMtext: 'ñ'.repeat(90), CMAMlongtext: 'x'.repeat(360) })],
    ['91 characters', ['error wea.text-length'], given({ CMAMtext: 'x'.repeat(91) })],
    ['361 characters', ['error wea.long-text-length'], given({ CMAMlongtext: 'x'.repeat(361) })],
    ['two short texts', ['error wea.text-count'], also(pair('CMAMtext', 'Stay inside'))],
    ['brackets', ['repairable wea.characters'], given({ CMAMtext: 'Leave [now]' })],
    ['a curly quote', ['warning wea.alphabet'], given({ CMAMlongtext: 'Don’t wait' })],
    ['no handling', ['repairable wea.handling-missing'], handled(undefined, 'EVI')],
    ['two handlings', ['error wea.handling-count'], also(pair('WEAHandling', 'Public Safety'))],
    ['an unknown handling', ['error wea.handling'], handled('Urgent', 'EVI')],
    ['a test as a threat', ['error wea.handling-event'], handled('Imminent Threat', 'RMT')],
    ['an evacuation as a test', ['error wea.handling-event'], handled('WEA Test', 'EVI')],
    ['an event with no handling', ['error wea.event'], handled(undefined, 'ADR')],
    ['no event code', ['error wea.event-code'], { eventCode: [] }],
    ['two event codes', ['error wea.event-code'], { eventCode: sameEvent('EVI', 'CEM') }],
    ['a future threat', ['error wea.urgency'], { urgency: 'Future' }],
    ['a moderate threat', ['error wea.severity'], { severity: 'Moderate' }],
    ['a possible threat', ['error wea.certainty'], { certainty: 'Possible' }],
    ['the least that passes', [], { urgency: 'Expected', severity: 'Severe', certainty: 'Likely' }],
    [
      'mild advice',
      ['warning wea.urgency', 'warning wea.severity', 'warning wea.certainty'],
      { ...handled('Public Safety', 'LAE'), urgency: 'Future', severity: 'Minor', certainty: 'Possible' },
    ],
    ['Assess', ['error wea.response-type'], { responseType: ['Shelter', 'Assess'] }],
    ['24 hours', [], {}, { lasts: 1440 }],
    ['a minute more', ['error wea.duration'], {}, { lasts: 1441 }],
    ['no time at all', ['error wea.expired'], {}, { lasts: 0 }],
    ['no expires', ['repairable wea.expires'], { expires: undefined }],
    ['a bypass of yes', ['error wea.bypass'], given({ DBGFBYPASS: 'yes' })],
    ['a block', ['warning wea.blocked'], also(...blocking('cmas'))],
    ['other blocks', [], also(...blocking('EAS', 'NWEM', 'PUBLIC', 'CAPEXCH'))],
    ['a block of no channel', ['warning wea.block-channel'], also(...blocking('WEA'))],
    ['no SAME geocode', ['error wea.geocode-missing'], { area: [areaWith()] }],
    ['five digits', ['error wea.geocode'], { area: [anArea('21059')] }],
    ['10 shapes and 100 points', [], shaped([ringOf(91)], circles(9))],
    ['those in each language', [], [shaped([ringOf(100)]), { ...SPANISH, ...shaped([ringOf(100)]) }]],
    ['11 shapes', ['error wea.shapes'], shaped([], circles(11))],
    ['101 points in two areas', ['error wea.points'], { area: [51, 50].flatMap((n) => shaped([ringOf(n)]).area) }],
    ['a bow-tie', ['error wea.polygon-crossing'], shaped([BOW_TIE])],
    ['a ring over the antimeridian', [], shaped(['51,179 51,-179 52,-179 53,-179.5 52,179 51,179'])],
    ['a corner twice', ['error wea.polygon-repeat'], shaped(['37,-87 38,-87 38.0,-87 38,-86 37,-87'])],
    ['corners in line', ['error wea.shape-empty'], shaped(['37.1,-87.1 37.2,-87.2 37.3,-87.3 37.1,-87.1'])],
    ['a radius of 0', ['error wea.shape-empty'], shaped([], ['37,-87 0.0'])],
    ['five decimals', ['warning wea.precision'], shaped([], ['37.12345,-87 1'])],
  ])('%s: %j', check('wea'));

  test.each([
    ['Presidential', 'EAN'],
    ['Amber', 'CAE'],
    ['WEA Test', 'RWT'],
    ['Imminent Threat', 'TOR'],
    ['Public Safety', 'MEP'],
    ['Earthquake', 'EQW'],
  ])('%s takes %s', (handling, code) => {
    expect(under('wea', findingsOf(anAlert({ info: handled(handling, code) }), 'wea'))).toEqual([]);
  });
});

describe('cmas', () => {
  const earlier = referencing(anAlert({ sent: '2026-04-12T19:00:00-00:00' }));
  test.each<Case>([
    ['a conforming alert', [], {}],
    ['no text of its own', [], { parameter: [] }],
    ['another offset than its chain', ['warning cmas.offset'], {}, { msgType: 'Update', references: earlier }],
    ['a Draft', ['error cmas.status'], {}, { status: 'Draft' }],
    ['an Ack', ['error cmas.msg-type'], {}, { msgType: 'Ack' }],
    ['a Private alert', ['error cmas.scope', 'error cmas.addresses'], {}, { scope: 'Private', addresses: 'a' }],
    ['a restriction', ['error cmas.restriction'], {}, { restriction: 'Staff' }],
    ['no info', ['error cmas.info'], []],
    ['Spanish too', ['error cmas.language'], [{}, SPANISH]],
    ['Assess', ['error cmas.response-type'], { responseType: ['Assess'] }],
    ['Avoid', [], { responseType: ['Avoid'] }],
    ['a future event', ['error cmas.urgency'], { urgency: 'Future' }],
    ['a moderate event', ['error cmas.severity'], { severity: 'Moderate' }],
    ['a possible event', ['error cmas.certainty'], { certainty: 'Possible' }],
    ['EAN', ['warning cmas.presidential'], { eventCode: sameEvent('EAN') }],
    ['CAE', ['warning cmas.child-abduction'], { eventCode: sameEvent('CAE') }],
    ['NIC', ['error cmas.ignored'], { eventCode: sameEvent('NIC') }],
    ['EAT', ['error cmas.ignored'], { eventCode: sameEvent('EAT') }],
    ['no event code', ['warning cmas.event-code'], { eventCode: [] }],
    ['an expired alert', ['error cmas.expired'], {}, { lasts: -1 }],
    ['no expires', ['warning cmas.expires'], { expires: undefined }],
    ['over 24 hours', ['error cmas.duration'], {}, { lasts: 1441 }],
    ['91 characters', ['error cmas.text-length'], given({ CMAMtext: 'x'.repeat(91) })],
    ['a link', ['warning cmas.text-content'], given({ CMAMtext: 'See www.ema.example' })],
    ['a phone number', ['warning cmas.text-content'], given({ CMAMtext: 'Call 270-555-0100' })],
    ['a map', ['warning cmas.resource'], { resource: [{ resourceDesc: 'Map', mimeType: 'image/png' }] }],
    ['a FIPS code', [], { area: [areaWith(pair('fips', '21059'))] }],
    ['only a zone', ['warning cmas.geocode'], { area: [areaWith(pair('zone', 'KYZ018'))] }],
  ])('%s: %j', check('cmas'));
});

test.each(['wea', 'cmas'] as const)('%s holds a Cancel to no rule about what phones show', (profile) => {
  const cancels = [aCancel(anAlert()), aCancel(anAlert(), { info: { urgency: 'Past', responseType: ['AllClear'] } })];
  expect(cancels.flatMap((cancel) => findingsOf(cancel, profile))).toEqual([]);
});
