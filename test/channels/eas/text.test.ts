import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Info } from '../../../lib/cap/model.ts';
import { SAME_EVENTS } from '../../../lib/channels/same/events.ts';
import { placeName } from '../../../lib/geo/same.ts';
import { anArea } from '../../support/alerts.ts';
import { aired, codesOf, event, parameters } from './station.ts';

const OPENING =
  'A CIVIL AUTHORITY HAS ISSUED AN EVACUATION IMMEDIATE FOR THE FOLLOWING COUNTIES/AREAS: DAVIESS, KY; ' +
  'AT 2:05 PM ON APR 12, 2026 EFFECTIVE UNTIL 3:05 PM.';
const SENDER = 'Message from Example County EMA.';
const textOf = (info: Partial<Info>) => aired({ info }).text;

test('the text is the header in words, the sender, the description and the instruction', () => {
  expect(textOf({ description: 'Gas is leaking.', instruction: 'Go south.' })).toBe(
    `${OPENING} ${SENDER} Gas is leaking. Go south.`,
  );
});

test('what is absent leaves no gap', () => {
  expect(textOf({ senderName: undefined, description: undefined, instruction: 'Go.' })).toBe(`${OPENING} Go.`);
});

test('runs of whitespace become one space, and other characters are kept', () => {
  const info = { senderName: 'Example Co.', description: 'Cañon\n\t  Road –\r\n“closed”', instruction: undefined };
  expect(textOf(info)).toBe(`${OPENING} Message from Example Co. Cañon Road – “closed”`);
});

test('no-break spaces and Unicode line ends are whitespace too', () => {
  const info = { description: 'Gas\u00a0 \u00a0is\u2028leaking.\u0085Go', instruction: undefined };
  expect(textOf(info)).toBe(`${OPENING} ${SENDER} Gas is leaking. Go`);
});

test('a cut does not halve a number that stands between no-break spaces', () => {
  const routes = 'Route\u00a0231\u00a0'.repeat(200);
  for (let shift = 1; shift <= 10; shift++) {
    expect(textOf(parameters({ EASText: `${'x'.repeat(shift)} ${routes}` }))).toMatch(/(Route|231)\*{3}$/);
  }
});

test.each([
  ['121059', 'NORTHWEST DAVIESS, KY'],
  ['021000', 'ALL OF KENTUCKY'],
  ['000000', 'ALL OF THE UNITED STATES'],
  ['051760', 'RICHMOND CITY, VA'],
  ['021998', 'LOCATION 021998'],
])('%s is read out as %s', (code, name) => {
  expect(textOf({ area: [anArea(code, '021101')] })).toContain(`AREAS: ${name}; HENDERSON, KY; AT`);
});

test.each([
  ['WXR', 'TOR', 'THE NATIONAL WEATHER SERVICE HAS ISSUED A TORNADO WARNING FOR'],
  ['EAS', 'RWT', 'AN EAS PARTICIPANT HAS ISSUED A REQUIRED WEEKLY TEST FOR'],
  ['CIV', 'AVA', 'A CIVIL AUTHORITY HAS ISSUED AN AVALANCHE WATCH FOR'],
  ['CIV', 'OTH', 'A CIVIL AUTHORITY HAS ISSUED AN ALERT WITH THE EVENT CODE OTH FOR'],
])('%s and %s are put in words', (originator, code, words) => {
  expect(textOf({ ...event(code), ...parameters({ 'EAS-ORG': originator }) })).toContain(words);
});

test.each([
  ['2026-12-31T23:30:00-10:00', 'AT 11:30 PM ON DEC 31, 2026 EFFECTIVE UNTIL 12:30 AM ON JAN 1, 2027.'],
  ['2026-06-01T11:00:00+10:00', 'AT 11:00 AM ON JUN 1, 2026 EFFECTIVE UNTIL 12:00 PM.'],
])('times are in the offset of %s', (sent, period) => {
  expect(aired({ sent }).text).toContain(period);
});

describe('EASText', () => {
  test('stands for all but the opening', () => {
    expect(textOf(parameters({ EASText: 'Leave\n now.' }))).toBe(`${OPENING} Leave now.`);
  });

  test('counts as absent when it is empty', () => {
    expect(textOf(parameters({ EASText: ' ' }))).toBe(textOf({}));
  });

  test('is cut to fit', () => {
    const activation = aired({ info: parameters({ EASText: 'x'.repeat(2000) }) });
    expect(activation.text).toBe(`${OPENING} `.padEnd(1797, 'x') + '***');
    expect(codesOf(activation)).toEqual(['eas.text-cut']);
  });
});

describe('cutting', () => {
  const ROOM = 1800 - `${OPENING} ${SENDER}  `.length;
  const HALF = Math.floor(ROOM / 2);
  const whole = (letter: string, length: number) => letter.repeat(length);
  const cut = (letter: string, length: number) => `${letter.repeat(length - 3)}***`;

  test.each([
    ['what just fits is whole', ROOM - 10, 10, whole('d', ROOM - 10), whole('i', 10)],
    ['a short instruction gives its room away', ROOM - 9, 10, cut('d', ROOM - 10), whole('i', 10)],
    ['a short description gives its room away', 10, 3000, whole('d', 10), cut('i', ROOM - 10)],
    ['two long ones get half each', 3000, 2000, cut('d', HALF), cut('i', HALF)],
  ])('%s', (_, description, instruction, first, second) => {
    const activation = aired({ info: { description: whole('d', description), instruction: whole('i', instruction) } });
    expect(activation.text).toBe(`${OPENING} ${SENDER} ${first} ${second}`);
    expect(codesOf(activation)).toEqual([first, second].filter((each) => each.endsWith('*')).map(() => 'eas.text-cut'));
  });

  test('the record says how much is lost', () => {
    const { changes } = aired({ info: { description: whole('d', ROOM + 100), instruction: undefined } });
    expect(changes[0].message).toContain('description loses its last 102 characters');
  });

  test.each([0, 1, 2, 3])('neither a word nor a character is split, at shift %i', (shift) => {
    const start = 'x'.repeat(shift);
    expect(textOf({ description: start + ' 231'.repeat(600), instruction: undefined })).toMatch(/ 231\*\*\*$/);
    expect(textOf({ description: start + '🔥'.repeat(1000), instruction: undefined })).toMatch(/🔥\*\*\*$/u);
  });

  test('the longest opening that there can be still leaves room for a little of each piece', () => {
    const named = Array.from({ length: 200_000 }, (_, code) => String(code).padStart(6, '0'))
      .flatMap((code) => (/^1|000$/.test(code) ? [...'0123456789'].map((part) => part + code.slice(1)) : []))
      .map((code) => ({ code, length: placeName(code)?.length ?? 0 }))
      .filter(({ length }) => length > 30);
    const longest = [...new Set(named.sort((a, b) => b.length - a.length).map(({ code }) => code))].slice(0, 31);
    const [senderName, description, instruction] = [...'sdi'].map((letter) => whole(letter, 2000));
    const info = { ...event('NPT'), ...parameters({ 'EAS-ORG': 'PEP' }), senderName, description, instruction };
    const { text } = aired({ lasts: 3000, info: { ...info, area: [anArea(...longest)] } });
    expect(text.length).toBeLessThanOrEqual(1800);
    expect(text).toMatch(/ d{30,}\*\*\* i{30,}\*\*\*$/);
  });

  test('any text is one line of at most 1,800 characters, with a mark for each recorded cut', () => {
    const words = fc.array(fc.constantFrom('Go', 'north', ' ', ' ', '\n', '\t', 'é', '🔥', '.'), { minLength: 1 });
    const prose = fc.option(
      fc.tuple(words, fc.integer({ min: 1, max: 300 })).map(([some, times]) => some.join('').repeat(times)),
      { nil: undefined },
    );
    const cases = fc.record({
      senderName: prose,
      description: prose,
      instruction: prose,
      easText: fc.oneof(fc.constant(undefined), prose),
      code: fc.constantFrom(...SAME_EVENTS.keys()),
      locations: fc.array(fc.stringMatching(/^[0-9](21|58|73)[01][0-9]{2}$/), {
        minLength: 1,
        maxLength: 40,
        size: 'max',
      }),
    });
    const property = fc.property(cases, ({ easText = '', code, locations, ...pieces }) => {
      const info = { ...pieces, ...event(code), ...parameters({ EASText: easText }), area: [anArea(...locations)] };
      const activation = aired({ info });
      expect(activation.text.length).toBeLessThanOrEqual(1800);
      expect(activation.text).not.toMatch(/[\n\t]| {2}| $|\p{Cs}/u);
      const cuts = codesOf(activation).filter((each) => each === 'eas.text-cut');
      expect(activation.text.match(/\*\*\*/g) ?? []).toHaveLength(cuts.length);
    });
    fc.assert(property, { seed: 1800, numRuns: 200 });
  });
});
