import { readFileSync } from 'node:fs';
import { describe, expect, test, type TestContext } from 'vitest';
import { nwemText, type ProductOptions } from '../../../lib/channels/nwem/product.ts';
import { ugcEntries } from '../../../lib/geo/ugc.ts';
import { anAlert, anArea, pair, type AlertOptions } from '../../support/alerts.ts';
import { dataPath, needData } from '../../support/outside.ts';
import { adapted, anNwem, areaOf, sentenceOf } from './nwems.ts';

const linesOf = (options: AlertOptions, product?: ProductOptions) => nwemText(anNwem(options), product).split('\n');

test('the whole product, with every default', () => {
  expect(nwemText(anNwem({ identifier: 'example:7' }))).toBe(`WOUS40 KXXX 121905
EVIXXX
KYC059-122005-

BULLETIN - EAS ACTIVATION REQUESTED
IMMEDIATE EVACUATION WARNING
KY EXAMPLE COUNTY EMA SAMPLETON KY
RELAYED BY NATIONAL WEATHER SERVICE
205 PM CDT SUN APR 12 2026

...LEAVE THE RAIL YARD AREA NOW...

THE FOLLOWING MESSAGE IS TRANSMITTED AT THE REQUEST OF THE KY
EXAMPLE COUNTY EMA.

A TANK CAR IS LEAKING.

GO SOUTH.

$$

EXAMPLE7DUTY DESK
`);
});

describe("the training page's sample", () => {
  const unwrapped = (text: string) => text.trim().split(/\s+/).join(' ');

  /** The sample without its margin notes, and what we make of an alert with the same facts and words. */
  function sampleAndOurs(context: TestContext, timeZone: string) {
    needData(context);
    const page = readFileSync(dataPath('specs/nwem-user-selected-values.txt'), 'utf8');
    const sample = /^WOUS43.*\$\$\s+\S+/ms.exec(page)![0].replace(/ (expires \(UGC\)|event)$/gm, '');
    const lines = sample.split(/\r?\n/);
    const [, identifier, source] = /^(DM\d+)(\D+)$/.exec(lines.at(-1)!)!;
    const alert = anAlert({
      identifier,
      source,
      sent: '2008-10-29T11:06:00-06:00',
      lasts: 60,
      info: {
        event: 'Phones are down',
        eventCode: [pair('SAME', 'TOE')],
        senderName: 'Daviess County EMA,Owensboro,KY',
        headline: lines[8].replaceAll('...', '').toLowerCase(),
        description: lines[10].toLowerCase(),
        instruction: lines[11].toLowerCase(),
        area: [anArea('021059')],
      },
    });
    const office = { office: 'PAH', officeName: 'Paducah KY', wmoHeading: 'WOUS43' };
    return [sample, nwemText(adapted(alert).alert, { ...office, timeZone })].map(unwrapped);
  }

  test('is reproduced, given the standard time that it states', (context) => {
    const [sample, ours] = sampleAndOurs(context, 'CST');
    expect(ours).toBe(sample);
  });

  test('differs in Chicago time only by the daylight time that held that day', (context) => {
    const [sample, ours] = sampleAndOurs(context, 'America/Chicago');
    expect(ours).toBe(sample.replace('1106 AM CST', '1206 PM CDT'));
  });
});

test.each(['Exercise', 'System', 'Test'] as const)('%s has a banner before the text', (status) => {
  const word = status.toUpperCase();
  expect(linesOf({ status }).join(' ')).toContain(
    `2026  ...THIS IS A ${word} MESSAGE. DO NOT TAKE ACTION BASED ON THIS ${word} MESSAGE...`,
  );
});

test('an office outside the K series, and another line for broadcasters', () => {
  const lines = linesOf({}, { office: 'TJSJ', broadcastInstruction: 'URGENT - IMMEDIATE BROADCAST REQUESTED' });
  expect([lines[0], lines[1], lines[4]]).toEqual([
    'WOUS40 TJSJ 121905',
    'EVIJSJ',
    'URGENT - IMMEDIATE BROADCAST REQUESTED',
  ]);
});

test('the state is not put twice before a name that starts with it', () => {
  expect(linesOf({ info: { senderName: 'KY Example EMA,Sampleton,KY' } })[6]).toBe('KY EXAMPLE EMA SAMPLETON KY');
});

test.each([
  ['2026-01-05T00:07:00-05:00', 'KY', undefined, '1207 AM EST MON JAN 5 2026'],
  ['2026-07-05T12:00:00-07:00', 'AZ', undefined, '1200 PM MST SUN JUL 5 2026'],
  ['2026-07-05T09:00:00-04:00', 'PR', undefined, '900 AM AST SUN JUL 5 2026'],
  ['2026-07-05T09:00:00+10:00', 'GU', undefined, '1100 PM UTC SAT JUL 4 2026'],
  ['2026-07-05T02:00:00-00:00', 'KY', 'America/Chicago', '900 PM CDT SAT JUL 4 2026'],
  ['2026-07-05T09:00:00-08:00', 'AK', 'America/Anchorage', '500 PM UTC SUN JUL 5 2026'],
])('%s from %s, in the zone %s, is %s', (sent, state, timeZone, expected) => {
  expect(linesOf({ sent, info: { senderName: `Example EMA,Sampleton,${state}` } }, { timeZone })[8]).toBe(expected);
});

test('UGC entries are sorted, once each, with a range for three in a row', () => {
  const codes = ['TNZ005', 'KYZ002', 'KYZ001', 'KYZ003', 'KYZ003', 'KYZ018', 'KYZ019', 'KYC059', 'TNZ004'];
  expect(ugcEntries(codes).join('-')).toBe('KYC059-KYZ001>003-018-019-TNZ004-005');
});

test('a long UGC line breaks after a dash', () => {
  const [heading] = nwemText(adapted(anAlert({ info: { area: [anArea('021000')] } })).alert).split('\n\n');
  const lines = heading.split('\n').slice(2);
  expect(lines.filter((line) => line.length > 66 || !line.endsWith('-'))).toEqual([]);
  expect(lines.join('')).toMatch(/^KYC(\d{3}-){120}\d{6}-$/);
});

test('a state code is ignored, as the server ignores it', () => {
  const area = [areaOf('Daviess', 'fips', '21059'), areaOf('Indiana', 'state', 'IN')];
  expect(linesOf({ info: { area } })[2]).toBe('KYC059-122005-');
});

test('text wraps at 66 columns, loses nothing, and keeps the items of a list apart', () => {
  const description = `${sentenceOf(40)} ${'SMOKE...'.repeat(20)}${'X'.repeat(100)}\n- OAK ST\n- ELM ST`;
  const lines = linesOf({ info: { description } });
  expect(lines.filter((line) => line.length > 66)).toEqual([]);
  expect(lines.join('').replaceAll(' ', '')).toContain(description.replace(/\s/g, ''));
  expect(lines).toEqual(expect.arrayContaining(['- OAK ST', '- ELM ST']));
});

test("a short line keeps its break, and the sender's own wrapping does not", () => {
  const lines = linesOf({ info: { description: `STATUS...OPEN\nSIZE...5 ACRES\n${sentenceOf(10)}\nEND.` } });
  expect(lines).toEqual(expect.arrayContaining(['STATUS...OPEN', 'SIZE...5 ACRES', `${sentenceOf(10)} END.`]));
});

test('the text cannot end the product early', () => {
  expect(linesOf({ info: { description: 'One.\n\n$$\n\nTwo.' } }).filter((line) => line === '$$')).toHaveLength(1);
});

test('an alert that has not been adapted is refused', () => {
  expect(() => nwemText(anAlert())).toThrow(/adapt it first/);
});
