import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parameterValues } from '../../../lib/cap/named-values.ts';
import { isBlocked } from '../../../lib/channels/blocking.ts';
import { toGsm } from '../../../lib/channels/wea/alphabet.ts';
import { DEFAULT_HANDLINGS } from '../../../lib/channels/wea/handling.ts';
import { renderWea, translateToWea, type WeaOptions } from '../../../lib/channels/wea/render.ts';
import { WORDING } from '../../../lib/channels/wea/wording.ts';
import { readAlert, type Info } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, pair, type AlertOptions } from '../../support/alerts.ts';
import { corpus, needData } from '../../support/outside.ts';
import { areaWith, blocking, codesOf, ringOf, sameEvent, SENT } from '../ipaws/parts.ts';
import { BOW_TIE, forPhones, LONG, shaped, SHORT, SPANISH } from './parts.ts';

const GSM = /^[\w \r\n@£$¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ!"#¤%&'()*+,\-./:;<=>?¡ÄÖÑÜ§¿äöñüà]*$/;
const OWN = { parameter: forPhones() };

function render(info: AlertOptions['info'], options: AlertOptions = {}, settings?: WeaOptions) {
  const result = renderWea(anAlert({ sent: SENT, info, ...options }), settings);
  return { ...result, ...result.texts[0], codes: codesOf(result.changes) };
}

describe("a sender's own texts", () => {
  test('go as they are, in both languages', () => {
    expect(renderWea(anAlert({ info: [SPANISH, OWN] }))).toEqual({
      outcome: 'accepted',
      handling: 'Imminent Threat',
      texts: [
        { language: 'en-US', short: SHORT, long: LONG },
        { language: 'es-US', short: 'Fuga de cloro. Salga ya.', long: 'Fuga de cloro. Salga ya hacia el sur.' },
      ],
      changes: [],
    });
  });

  test.each(['CMAMtext', 'CMAMlongtext'])('stand for a missing %s', (name) => {
    const parameter = forPhones({ CMAMlongtext: SHORT, [name]: undefined });
    expect(render({ parameter })).toMatchObject({ short: SHORT, long: SHORT, codes: ['wea.text-copied'] });
  });

  test.each([
    ['Don’t go “north” – it’s closed…', 'Don\'t go "north" - it\'s closed...'],
    ['¡Evacúe el cañón! José', '¡Evacue el cañon! José'],
    ['Can\u0303on [east] 1½ mi', 'Cañon (east) 1 1/2 mi'],
    ['🔥 ~5 mi, 10³ acres, 105°F', 'approx. 5 mi, 10**3 acres, 105 deg F'],
    ['Leave 避難', 'Leave ??'],
    ['🚫 tap water. ❌\ufe0fbeber', 'NO tap water. NO beber'],
    ['🚫 don’t drink', "(!) don't drink"],
    ['⛔ EVACUATE NOW 🚫 Road closed', '(!) EVACUATE NOW (!) Road closed'],
  ])('put %s into GSM-7, and record it', (CMAMtext, short) => {
    expect(render({ parameter: forPhones({ CMAMtext }) })).toMatchObject({ short, codes: ['wea.characters-replaced'] });
  });

  test('lose no word to an ellipsis that no longer fits', () => {
    expect(render({ parameter: forPhones({ CMAMtext: `${'x'.repeat(85)} now…` }) }).short).toMatch(/ now\.$/);
  });

  test.each(['🔥🔥', '避難', '½'.repeat(90)])('give way to a built one where nothing is left of %s', (CMAMtext) => {
    const { short, codes } = render({ parameter: forPhones({ CMAMtext, CMAMlongtext: undefined }) });
    expect(short).toContain('Evacuate now');
    expect(codes).toEqual(expect.arrayContaining(['wea.characters-replaced', 'wea.text-built']));
  });

  test('go once where the Spanish is the English', () => {
    expect(render([OWN, { ...OWN, language: 'es-US' }])).toMatchObject({
      texts: [{ language: 'en-US' }],
      codes: ['wea.copy-dropped'],
    });
  });
});

describe('built texts', () => {
  test('say event, area, time, action and sender, in each language', () => {
    const { texts, codes } = render([
      {},
      { ...SPANISH, parameter: [], area: [{ ...anArea('021059'), areaDesc: 'Sur' }] },
    ]);
    expect(texts).toEqual([
      {
        language: 'en-US',
        short: 'Evacuation Immediate in this area until 3:05 PM. Evacuate now. -Example County EMA',
        long:
          'Evacuation Immediate until 3:05 PM. Area: Within 1 mile of the Sample Street rail yard. Evacuate now. ' +
          'A tank car is leaking chlorine gas at the Sample Street rail yard. ' +
          'If you are within 1 mile of the yard, leave now. Go south to Example High School. -Example County EMA',
      },
      {
        language: 'es-US',
        short: 'Evacuacion inmediata hasta 3:05 PM. Zona: Sur. Evacue ya. -Example County EMA',
        long: 'Evacuacion inmediata hasta 3:05 PM. Zona: Sur. Evacue ya. Hay una fuga de cloro. Vaya al sur. -Example County EMA',
      },
    ]);
    expect(codes).toEqual(['wea.handling-assumed', ...Array(4).fill('wea.text-built')]);
  });

  test.each<[string, Partial<Info>, WeaOptions?]>([
    ['Shelter in Place Warning in', { event: 'Severe Thunderstorm Warning', eventCode: sameEvent('SPW') }],
    ['Take shelter now.', { eventCode: sameEvent('SPW'), responseType: [] }],
    ['Take shelter now.', { eventCode: sameEvent('TOR'), responseType: [] }],
    ['Follow official instructions.', { responseType: ['Shelter'] }],
    ['. Evacuate.', { urgency: 'Expected' }],
    ['until Apr 13 12:30 AM.', { expires: '2026-04-13T00:30:00-05:00' }],
    ['until 8:05 PM UTC.', { expires: '2026-04-12T20:05:00+00:00' }],
    ['until 2:05 PM.', { expires: '2026-04-12T20:05:00+00:00' }, { timeZone: 'America/Denver' }],
    ['until 3:05 PM EST.', { expires: '2026-04-12T16:05:00-04:00' }, { timeZone: 'EST' }],
    ['until 12:05 PM AKDT.', { expires: '2026-04-12T16:05:00-04:00' }, { timeZone: 'AST' }],
    ['from 2:30 PM until 3:05 PM.', { onset: '2026-04-12T14:30:00-05:00' }],
    ['from 6:00 PM.', { onset: '2026-04-12T18:00:00-05:00' }],
  ])('have "%s"', (words, info, settings) => {
    expect(render(info, {}, settings).short).toContain(words);
  });

  test('call a test a test, and give no order', () => {
    expect(render({ eventCode: sameEvent('RMT'), parameter: [pair('WEAHandling', 'WEA Test')] })).toMatchObject({
      handling: 'WEA Test',
      short: 'TEST: Required Monthly Test in this area until 3:05 PM. No action is needed.',
    });
  });

  test('cut the description before the instruction, at the end of a sentence', () => {
    const { long, changes } = render({ description: 'The gas is spreading. '.repeat(30) });
    expect(long).toContain('spreading... If you are within 1 mile of the yard, leave now. Go south to Example High');
    expect(changes).toContainEqual({ code: 'wea.text-cut', message: expect.stringMatching(/^description in en-US/) });
  });

  test('leave out a description of which only a stump would fit', () => {
    expect(render({ instruction: `${'Go south. '.repeat(21)}Now.` }).long).toContain('Evacuate now. Go south.');
  });

  test('have a name in both languages for every code that WEA takes', () => {
    const codes = Object.values(DEFAULT_HANDLINGS).flat();
    expect(codes).toContain('EVI');
    expect(Object.values(WORDING)).toHaveLength(2);
    expect(Object.values(WORDING).flatMap(({ events }) => codes.filter((code) => !events.has(code)))).toEqual([]);
  });
});

describe('what is not carried', () => {
  test.each<[string, string, AlertOptions]>([
    ['ignored', 'status is Test', { status: 'Test' }],
    ['ignored', 'status is Exercise', { status: 'Exercise', msgType: 'Cancel' }],
    ['ignored', 'scope is Restricted', { scope: 'Restricted' }],
    ['ignored', 'msgType is Ack', { msgType: 'Ack' }],
    ['ignored', 'BLOCKCHANNEL CMAS', { info: [OWN, { ...SPANISH, parameter: blocking('EAS', 'Cmas') }] }],
    ['ignored', 'no info in English', { info: [] }],
    ['ignored', 'not after sent', { info: OWN, lasts: -5 }],
    ['ignored', 'severity is Minor', { info: { severity: 'Minor', eventCode: sameEvent('LAE') } }],
    ['ignored', 'no SAME event code', { info: { eventCode: sameEvent('NIC') } }],
    ['ignored', 'AllClear', { info: { responseType: ['AllClear'] } }],
    ['rejected', '(wea.certainty)', { info: { ...OWN, certainty: 'Possible' } }],
    ['rejected', '(wea.handling-event)', { info: { ...OWN, eventCode: sameEvent('RWT') } }],
    ['rejected', '(wea.text-length)', { info: { parameter: forPhones({ CMAMtext: 'x'.repeat(91) }) } }],
    ['rejected', '(wea.english)', { info: SPANISH }],
    ['rejected', '(wea.points)', { info: shaped([ringOf(6208)]) }],
    ['rejected', '(wea.polygon-crossing)', { info: shaped([BOW_TIE]) }],
  ])('is %s, saying %s', (outcome, reason, options) => {
    expect(renderWea(anAlert(options))).toEqual({
      outcome,
      reason: expect.stringContaining(reason),
      texts: [],
      changes: [],
    });
  });

  test('a Cancel is accepted with no text, whatever it blocks', () => {
    const cancel = aCancel(anAlert(), { info: { parameter: blocking('CMAS') } });
    expect(renderWea(cancel)).toMatchObject({ outcome: 'accepted', texts: [] });
  });

  test.each<[string, Partial<Info>]>([
    ['(wea.text-length)', { ...SPANISH, parameter: forPhones({ CMAMtext: 'x'.repeat(91) }) }],
    ['one event', { ...SPANISH, eventCode: sameEvent('CEM') }],
    ['in fr-CA', { language: 'fr-CA' }],
    ['"Area of 021101"', { area: [anArea('021101')] }],
  ])('an info that cannot go is named, with %s, and the English goes', (why, other) => {
    expect(translateToWea(anAlert({ info: [OWN, other] }))).toMatchObject({
      texts: [{ short: SHORT }],
      alert: { info: [OWN] },
      changes: [{ code: 'wea.infos-dropped', message: expect.stringContaining(why) }],
    });
  });

  test('a mild info does not hide a grave one behind it', () => {
    expect(render([{ severity: 'Minor' }, OWN]).short).toBe(SHORT);
  });
});

describe('what is mended', () => {
  test.each<[string, Partial<Info>, object]>([
    ['wea.duration-capped', { expires: '2026-04-15T09:00:00-05:00' }, { expires: '2026-04-13T14:05:00-05:00' }],
    ['wea.duration-assumed', { expires: undefined }, { expires: '2026-04-12T15:05:00-05:00' }],
    ['wea.corners-merged', shaped(['37,-87 38,-87 38.0,-87 38,-86 37,-87']), shaped(['37,-87 38,-87 38,-86 37,-87'])],
    [
      'wea.geocodes-added',
      { area: [areaWith(pair('fips', '21059'))] },
      { area: [areaWith(pair('fips', '21059'), pair('SAME', '021059'))] },
    ],
  ])('is recorded as %s', (code, info, expected) => {
    expect(translateToWea(anAlert({ sent: SENT, info: { ...OWN, ...info } }))).toMatchObject({
      alert: { info: [expected] },
      changes: [{ code }],
    });
  });

  test('a broadcast that is cut short still says when the order ends', () => {
    expect(render({}, { lasts: 3 * 1440 }).short).toContain('until Apr 15 2:05 PM');
  });

  test('a handling can be given other codes', () => {
    const settings = { handlings: { 'Public Safety': ['BZW'] } };
    expect(render({ eventCode: sameEvent('BZW') }, {}, settings).handling).toBe('Public Safety');
  });
});

describe('for any text', () => {
  const piece = fc.oneof(fc.string({ unit: 'binary', maxLength: 3 }), fc.constantFrom(' ', '. ', 'Leave now', '½…°[~'));
  const text = (maxLength: number) => fc.array(piece, { maxLength, size: 'max' }).map((pieces) => pieces.join(''));

  test('folding gives GSM-7, and folding again changes nothing', () => {
    fc.assert(
      fc.property(text(20).map(toGsm), (folded) => GSM.test(folded) && toGsm(folded) === folded),
      { seed: 1, numRuns: 500 },
    );
  });

  test('both texts are there, in GSM-7, within their limits', () => {
    const own = text(60).map((each) => Array.from(each).slice(0, 90).join(''));
    const info = fc.record({
      eventCode: fc.constantFrom('EVI', 'NPT', 'MEP', 'XYZ').map(sameEvent),
      responseType: fc.subarray(['Evacuate', 'Shelter', 'Monitor'] as const),
      onset: fc.constantFrom(undefined, '2026-04-13T12:00:00-00:00'),
      event: text(60),
      senderName: text(40),
      description: text(150),
      instruction: text(150),
      area: text(50).map((areaDesc) => [{ ...anArea('021059'), areaDesc }]),
      parameter: own.chain((each) => fc.subarray([pair('CMAMtext', each), pair('CMAMlongtext', `${each} ${each}`)])),
    });
    fc.assert(
      fc.property(info, (each) => {
        const both = [each, { ...each, language: 'es-US' }];
        const { outcome, texts } = render(both, { lasts: 2000 }, { handlings: { Earthquake: ['XYZ'] } });
        expect(outcome).toBe('accepted');
        expect(texts.map(({ language }) => language)).toContain('en-US');
        for (const { short, long } of texts) {
          expect(short).toMatch(/^.{1,90}$/s);
          expect(long).toMatch(/^.{1,360}$/s);
          expect(short + long).toMatch(GSM);
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('the corpus', () => {
  test('every alert that IPAWS carried to phones is valid, and is accepted with its own words', (context) => {
    needData(context);
    const forWea = [...corpus('cap/ipaws-archive'), ...corpus('cap/ipaws-live')].filter(({ bytes }) => {
      const { info } = readAlert(bytes).alert!;
      return info.some((each) => parameterValues(each, 'CMAMtext').length > 0) && !isBlocked(info, 'CMAS');
    });
    expect(forWea.length).toBeGreaterThan(4);
    for (const { name, bytes } of forWea) {
      const { findings, alert } = readAlert(bytes, { profile: 'wea' });
      expect(
        findings.filter(({ level }) => level !== 'warning'),
        name,
      ).toEqual([]);
      expect(renderWea(alert!), name).toMatchObject({
        outcome: 'accepted',
        handling: parameterValues(alert!.info[0], 'WEAHandling')[0],
        texts: alert!.info.map((info) => ({ short: toGsm(parameterValues(info, 'CMAMtext')[0]) })),
      });
    }
  });

  test('every usable alert gets texts or a reason', (context) => {
    needData(context);
    const results = corpus()
      .flatMap(({ bytes }) => readAlert(bytes).alert ?? [])
      .map((alert) => renderWea(alert));
    expect(results.length).toBeGreaterThan(50);
    expect(results.filter(({ texts, reason }) => texts.length > 0 === (reason !== undefined))).toEqual([]);
  });
});
