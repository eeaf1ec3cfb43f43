// Whatever goes in, what comes out is a conforming NWEM or a true reason.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RESPONSE_TYPES, type Alert, type Info } from '../../../lib/cap/model.ts';
import { adaptToNwem, type NwemOptions } from '../../../lib/channels/nwem/adapt.ts';
import { NWEM_EVENTS } from '../../../lib/channels/nwem/events.ts';
import { followEarlier } from '../../../lib/channels/nwem/follow.ts';
import { nwemText } from '../../../lib/channels/nwem/product.ts';
import { readAlert } from '../../../lib/index.ts';
import { aCancel, anAlert, pair, referencing } from '../../support/alerts.ts';
import { corpus } from '../../support/outside.ts';
import { needXmllint, passXmllint } from '../../support/xmllint.ts';
import { adapted, cap11, readAsNwem, SENT } from './nwems.ts';

const sameCodes = ({ eventCode }: Info) =>
  eventCode.filter(({ valueName, value }) => /^same$/i.test(valueName) && value !== '').map(({ value }) => value);
const geocodes = ({ area }: Info) => area.flatMap(({ geocode }) => geocode.map(({ value }) => value));
const blocks = ({ parameter }: Info) =>
  parameter.some((each) => each.valueName === 'BLOCKCHANNEL' && each.value === 'NWEM');
const anyInfo = (check: (info: Info, named: string) => boolean) => (alert: Alert, named: string) =>
  alert.info.some((info) => check(info, named));
const WEATHER = ['BZW', 'FFA', 'HUW', 'NWS', 'SPS', 'SVA', 'SVR', 'SVS', 'TOR', 'WSW'];

/** Each reason, with what must be so of the alert for it to be true. */
const REASONS: [RegExp, (alert: Alert, named: string, options: NwemOptions) => boolean][] = [
  [/BLOCKCHANNEL NWEM/, anyInfo(blocks)],
  [/^(\w+) is a weather code/, anyInfo((info, code) => sameCodes(info).includes(code) && WEATHER.includes(code))],
  [/no event code "?(\w+)/, anyInfo((info, code) => sameCodes(info).includes(code) && !NWEM_EVENTS.has(code))],
  [/no SAME event code/, anyInfo((info) => sameCodes(info).length === 0)],
  [/no info/, ({ info }) => info.length === 0],
  [/no unexpired NWEM/, ({ msgType, references }) => msgType !== 'Alert' && references === undefined],
  [/there is no area/, anyInfo(({ area }) => area.length === 0)],
  [/no area has the geocode/, anyInfo((info) => geocodes(info).every((code) => /^(073633|junk)$/.test(code)))],
  [/outside the COG's authority/, (_alert, _named, { authority }) => authority !== undefined],
  [/never in force/, ({ info, sent }) => info.some(({ expires }) => Date.parse(expires!) <= Date.parse(sent))],
  [/the language is ([\w-]+)/, anyInfo(({ language }, named) => language === named && !/^(en|es|sp)/.test(named))],
  [
    /text is Spanish/,
    anyInfo((info) => /^es/.test(info.language!) && geocodes(info).some((code) => code !== '072127')),
  ],
  [/come to (\d+) words/, (_alert, words, { overflow }) => overflow === 'reject' && Number(words) > 160],
  [
    /in a script/,
    anyInfo(({ headline, description, instruction }) => /[^ -ÿ]/.test(`${headline}${description}${instruction}`)),
  ],
];

/** Checks one outcome, and gives the NWEM if there is one. */
function check(original: Alert, options: NwemOptions = {}): Alert[] {
  const result = adaptToNwem(original, options);
  if (result.outcome !== 'ready') {
    const [pattern, isTrue] = REASONS.find(([each]) => each.test(result.reason)) ?? [];
    expect(isTrue?.(original, pattern!.exec(result.reason)![1], options), result.reason).toBe(true);
    return [];
  }
  const { alert, expiresAt } = result;
  const reading = readAsNwem(alert);
  expect(reading.findings.filter(({ level }) => level !== 'warning')).toEqual([]);
  expect(reading.alert).toEqual(alert);
  expect(alert).toMatchObject({ sender: original.sender, identifier: original.identifier, sent: original.sent });
  expect(adaptToNwem(alert, options)).toEqual({ outcome: 'ready', alert, expiresAt, changes: [] });
  expect(nwemText(alert)).toMatch(/^([A-Z\d./+\->$ ]{0,66}\n)+$/);
  return [alert];
}

const allPassXmllint = (nwems: Alert[]) => expect(passXmllint(nwems.map(cap11), '1.1')).not.toContain(false);

test('every Actual alert of the corpus becomes an NWEM, or is turned down for a true reason', (context) => {
  needXmllint(context);
  const alerts = corpus()
    .flatMap(({ bytes }) => readAlert(bytes).alert ?? [])
    .filter(({ status }) => status === 'Actual');
  // Real civil alerts nearly all block NWEM, so each is tried without its parameters as well.
  const unblocked = alerts.map((alert) => ({ ...alert, info: alert.info.map((info) => ({ ...info, parameter: [] })) }));
  const nwems = [...alerts, ...unblocked].flatMap((alert) => check(alert));
  expect(nwems.length).toBeGreaterThanOrEqual(7);
  allPassXmllint(nwems);
});

const mostly = <T>(usual: fc.Arbitrary<T>, ...rare: T[]) =>
  fc.oneof({ arbitrary: usual, weight: 8 }, { arbitrary: fc.constantFrom(...rare), weight: 1 });
const word = fc.oneof(
  fc.constantFrom(...`Leave now. don't 1,000 50% & 5:30 (map) $5 -3°F años go.example/aB <b> St., 🔥 \n\n`.split(' ')),
  fc.string({ maxLength: 6 }),
  fc.string({ unit: 'grapheme', maxLength: 1 }),
);
const textOf = (maxLength: number) =>
  fc.array(word, { maxLength, size: 'max' }).map((words) => words.join(' ').trim() || undefined);
const geocode = fc.constantFrom(
  ...['021059', '521101', '018147', '010000', '072127', '073633', '021998', 'junk'].map((code) => pair('SAME', code)),
  ...['KYC059', 'KYZ018'].map((code) => pair('UGC', code)),
  pair('state', 'RI'),
);
const area = fc.record({
  areaDesc: fc.constantFrom('Riverside', ''),
  polygon: fc.subarray(['37.78,-87.13 37.78,-87.09 37.75,-87.09 37.78,-87.13']),
  circle: fc.subarray(['37.78,-87.13 2']),
  geocode: fc.array(geocode, { maxLength: 4 }),
});
const info = fc.record({
  language: mostly(fc.constantFrom('en-US', 'en-GB', 'es-US', undefined), 'fr-CA'),
  eventCode: mostly(fc.constantFrom(...NWEM_EVENTS.keys()), 'TOR', 'BLU', '').map((code) => [pair('SAME', code)]),
  responseType: fc.subarray([...RESPONSE_TYPES]),
  effective: fc.constantFrom(undefined, SENT, '2026-04-13T00:00:00+02:00'),
  senderName: fc.oneof(textOf(4), fc.constant('Example EMA, Sampleton,KY')),
  headline: textOf(50),
  description: textOf(200),
  instruction: textOf(120),
  parameter: mostly(fc.constant([pair('EAS-ORG', 'CIV')]), [pair('BLOCKCHANNEL', 'NWEM')]),
  area: fc.array(area, { minLength: 1, maxLength: 3 }),
});
const alerts = fc
  .record({
    identifier: fc.uuid(),
    sent: fc.constantFrom(SENT, '2026-12-31T23:59:59+00:00', '2028-02-29T01:02:03+10:00'),
    status: fc.constantFrom('Actual', 'Exercise', 'System', 'Test'),
    msgType: fc.constantFrom('Alert', 'Alert', 'Update', 'Cancel', 'Error'),
    references: mostly<string | undefined>(
      fc.constant(referencing(anAlert({ identifier: 'A', sent: SENT }))),
      undefined,
    ),
    source: textOf(2),
    lasts: fc.integer({ min: -600, max: 30_000 }).map((seconds) => seconds / 60),
    info: fc.array(info, { minLength: 1, maxLength: 2 }),
  })
  .map(anAlert);
const options = fc.record<NwemOptions>({
  senderName: fc.constantFrom(undefined, 'Other EMA,Testville,KY'),
  source: fc.constantFrom(undefined, 'demo'),
  language: fc.constantFrom(undefined, 'es-US'),
  overflow: fc.constantFrom(undefined, 'cut', 'reject'),
  authority: fc.constantFrom(undefined, [
    { geoType: 'county', code: '21059', name: 'Daviess County', state: 'KY' },
    { geoType: 'county', code: '72127', name: 'San Juan', state: 'PR' },
    { geoType: 'zone', code: 'KYZ018', name: 'Example Valley', state: 'KY' },
  ]),
});
const SEED = 1737;

test('so does every generated alert, and adapting it again changes nothing', (context) => {
  const nwems: Alert[] = [];
  const property = fc.property(alerts, options, (alert, chosen) => void nwems.push(...check(alert, chosen)));
  fc.assert(property, { seed: SEED, numRuns: 300 });
  expect(nwems.length).toBeGreaterThan(100);
  needXmllint(context);
  allPassXmllint(nwems);
});

test('whatever was posted can be cancelled by a Cancel with no info', () => {
  const property = fc.property(alerts, options, textOf(200), (alert, chosen, note) => {
    const posted = adaptToNwem(alert, chosen);
    fc.pre(posted.outcome === 'ready');
    const followed = followEarlier(aCancel(alert, { sent: alert.sent, note }), [posted.alert]);
    if (followed.outcome !== 'ready') throw new Error(followed.reason);
    const cancel = adapted(followed.alert, chosen);
    expect(cancel.info.description).toMatch(/CANCELLED|CANCELADO/);
    expect(cancel.info.area).toEqual(posted.alert.info[0].area);
    expect(cancel.expiresAt).toBe(posted.expiresAt);
  });
  fc.assert(property, { seed: SEED, numRuns: 100 });
});
