import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nwsFactsOf } from '../../../lib/channels/nws/facts.ts';
import { isMarineArea } from '../../../lib/geo/ugc.ts';
import { readAlert, type Info } from '../../../lib/index.ts';
import { anAlert, pair } from '../../support/alerts.ts';
import { corpus, dataPath, needData } from '../../support/outside.ts';
import { aWarning, coded, inUgc, MOTION, parameters, VTEC } from './parts.ts';

const factsOf = (info?: Partial<Info>) => nwsFactsOf(aWarning(info).info[0])!;

test('reads VTEC, the ending, the motion and the places', () => {
  expect(factsOf()).toStrictEqual({
    event: 'TOW',
    vtec: [
      {
        text: VTEC,
        productClass: 'operational',
        action: 'NEW',
        office: 'KXYZ',
        phenomenon: 'TO',
        significance: 'W',
        significanceName: 'warning',
        eventNumber: '0012',
        begins: '2026-04-12T19:05:00-00:00',
        ends: '2026-04-12T20:05:00-00:00',
      },
    ],
    hydrologicVtec: [],
    eventEndingTime: '2026-04-12T15:05:00-05:00',
    stormMotion: {
      time: '2026-04-12T19:02:00-00:00',
      subject: 'storm',
      fromDegrees: 245,
      knots: 30,
      points: [
        { latitude: 37.7, longitude: -87.3 },
        { latitude: 37.5, longitude: -87.4 },
      ],
    },
    ugc: [{ code: 'KYC059', state: 'KY', type: 'county', extent: 'one', number: '059', kind: 'county' }],
    unread: [],
  });
});

test('has nothing for an alert of another sender', () => {
  expect(nwsFactsOf(anAlert().info[0])).toBeUndefined();
});

test('reads a flood with no beginning, no end and a crest', () => {
  const lines = [
    '/O.CON.KXYZ.FL.W.0003.000000T0000Z-000000T0000Z/',
    '/EXMK2.2.ER.000000T0000Z.260413T0600Z.000000T0000Z.NO/',
  ];
  const { vtec, hydrologicVtec } = factsOf(parameters({ VTEC: lines.join('\r\n') }));
  expect(vtec.map(({ action, begins, ends }) => [action, begins, ends])).toEqual([['CON', undefined, undefined]]);
  expect(hydrologicVtec).toEqual([
    { text: lines[1], location: 'EXMK2', severity: '2', cause: 'ER', crest: '2026-04-13T06:00:00-00:00', record: 'NO' },
  ]);
});

test.each([
  ['2026-04-12T14:02:00.000-05:00', '2026-04-12T14:02:00-05:00'],
  ['2026-04-12T19:02:00Z', '2026-04-12T19:02:00-00:00'],
])('gives the motion time %s as a CAP time', (written, time) => {
  const eventMotionDescription = written + MOTION.slice(25);
  expect(factsOf(parameters({ eventMotionDescription })).stormMotion?.time).toBe(time);
});

test.each<[string, object, Partial<Info>?]>([
  ['KYZ018', { kind: 'public-zone', number: '018' }],
  ['KYZ018', { kind: 'fire-zone' }, coded('NWS', 'RFD')],
  ['KYZ018', { kind: 'fire-zone' }, { eventCode: [], ...parameters({ VTEC: VTEC.replace('TO.W', 'FW.A') }) }],
  ['LMZ740', { kind: 'marine-zone', state: 'LM' }],
  ['KYCALL', { kind: 'county', extent: 'all' }],
  ['KYZ000', { kind: 'public-zone', extent: 'all-or-part' }],
])('reads %s as %j', (code, place, info) => {
  expect(factsOf({ ...inUgc(code), ...info }).ugc).toMatchObject([place]);
});

test.each([
  ['VTEC', VTEC.replace('0412T19', '0431T19')],
  ['VTEC', VTEC.replace('NEW', 'OLD')],
  ['eventEndingTime', 'tonight'],
  ['eventMotionDescription', MOTION.replace('245', '361')],
  ['eventMotionDescription', MOTION.replace('37.7', '137.7')],
])('names a %s that it cannot read: %s', (name, value) => {
  expect(factsOf(parameters({ [name]: value })).unread).toEqual([pair(name, value)]);
});

test('survives JSON, whatever character of a value is changed', () => {
  const damaged = (text: string) =>
    fc
      .tuple(fc.nat(text.length), fc.string({ maxLength: 2 }))
      .map(([at, piece]) => text.slice(0, at) + piece + text.slice(at + 1));
  fc.assert(
    fc.property(damaged(VTEC), damaged(MOTION), damaged('KYC059'), (vtec, motion, ugc) => {
      const facts = factsOf({ ...parameters({ VTEC: vtec, eventMotionDescription: motion }), ...inUgc(ugc) });
      expect(JSON.parse(JSON.stringify(facts))).toStrictEqual(facts);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('reads every such value in the corpus', (context) => {
  needData(context);
  const facts = corpus().flatMap(
    ({ bytes }) => readAlert(bytes).alert?.info.flatMap((info) => nwsFactsOf(info) ?? []) ?? [],
  );
  expect(facts.flatMap(({ unread }) => unread)).toEqual([]);
  expect(facts.flatMap(({ vtec }) => vtec).length).toBeGreaterThan(10);
  expect(facts.filter(({ stormMotion }) => stormMotion).length).toBeGreaterThan(1);
});

test("knows the Weather Service's marine areas", (context) => {
  needData(context);
  const areas = readFileSync(dataPath('reference/nws-marine-areas.txt'), 'utf8').match(/^[A-Z]{2}(?=\|)/gm)!;
  expect(areas.filter(isMarineArea)).toEqual(areas);
});
