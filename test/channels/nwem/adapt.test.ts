import { describe, expect, test } from 'vitest';
import { instantOf, MINUTE } from '../../../lib/cap/time.ts';
import { adaptToNwem } from '../../../lib/channels/nwem/adapt.ts';
import { aCancel, anAlert, anArea, pair, referencing, type AlertOptions } from '../../support/alerts.ts';
import { adapted, anNwem, areaOf, refusal, SENT, sentenceOf } from './nwems.ts';

const coded = (...codes: string[]) => ({ eventCode: codes.map((code) => pair('SAME', code)) });
const BLOCK = { parameter: [pair('BLOCKCHANNEL', 'nwem')] };

test('an ordinary alert becomes an NWEM, with each change recorded and its identity intact', () => {
  const original = anAlert({ sent: SENT });
  const before = structuredClone(original);
  const { alert, info, codes } = adapted(original);
  expect(alert).toMatchObject({ sender: original.sender, identifier: original.identifier, sent: SENT });
  expect(info).toMatchObject({
    event: 'Immediate Evacuation Warning',
    effective: SENT,
    senderName: 'Example County EMA,Daviess,KY',
    instruction: 'IF YOU ARE WITHIN 1 MILE OF THE YARD...LEAVE NOW. GO SOUTH TO EXAMPLE HIGH SCHOOL.',
  });
  expect(codes).toEqual([
    ...['nwem.event-name', 'nwem.effective', 'nwem.areas', 'nwem.sender-name-built'],
    ...Array(3).fill('nwem.alphabet'),
  ]);
  expect(original).toEqual(before);
});

test('a conforming NWEM is not changed', () => {
  const alert = anNwem();
  expect(adaptToNwem(alert)).toEqual({
    outcome: 'ready',
    alert,
    changes: [],
    expiresAt: instantOf(SENT) + 60 * MINUTE,
  });
});

test.each<[string, 'skipped' | 'rejected', RegExp, AlertOptions]>([
  ['a Draft', 'skipped', /Draft/, { status: 'Draft' }],
  ['a Restricted alert', 'skipped', /only Public/, { scope: 'Restricted', restriction: 'Staff' }],
  ['an Ack', 'skipped', /Ack/, { msgType: 'Ack' }],
  ['a block in any info', 'skipped', /BLOCKCHANNEL NWEM/, { info: [{}, BLOCK] }],
  ['a tornado warning', 'skipped', /TOR is a weather code/, { info: coded('TOR') }],
  ['the code NWS', 'skipped', /NWS is a weather code/, { info: coded('NWS') }],
  ['weather with no code', 'skipped', /no SAME event code.*Met/, { info: { ...coded(), category: ['Met'] } }],
  ['what expires as it is sent', 'skipped', /never in force/, { lasts: 0 }],
  ['a Cancel of nothing', 'skipped', /no unexpired NWEM/, { msgType: 'Cancel' }],
  ['a Blue Alert', 'rejected', /^HazCollect has no event code BLU \(Blue Alert\)$/, { info: coded('BLU') }],
  ['a missing person', 'rejected', /no event code MEP/, { info: coded('MEP') }],
  ['an unknown code', 'rejected', /no event code "XYZ"/, { info: coded('XYZ') }],
  ['no code', 'rejected', /no SAME event code/, { info: coded() }],
  ['two codes', 'rejected', /2 SAME event codes/, { info: coded('EVI', 'CEM') }],
  ['no info', 'rejected', /no info/, { info: [] }],
  ['French', 'rejected', /language is fr-CA/, { info: { language: 'fr-CA' } }],
  ['Spanish for Kentucky', 'rejected', /only for Puerto Rico/, { info: { language: 'es-US' } }],
  ['Chinese labelled English', 'rejected', /script/, { info: { description: '立即撤离。'.repeat(10) } }],
])('%s is %s', (_what, outcome, reason, options) => {
  expect(adaptToNwem(anNwem(options))).toEqual(refusal(outcome, reason));
});

describe('a Cancel', () => {
  const cancel = (options: AlertOptions) =>
    anNwem({ msgType: 'Cancel', references: referencing(anNwem()), ...options });

  test('is not stopped by a block', () => {
    expect(adapted(cancel({ info: BLOCK })).changes).toEqual([]);
  });

  test('is not stopped by its own expiry', () => {
    expect(adapted(cancel({ lasts: -5 })).codes).toEqual(['nwem.expires-assumed']);
  });

  test('is not stopped by its length', () => {
    const long = cancel({ info: { description: sentenceOf(200) } });
    expect(adapted(long, { overflow: 'reject' }).codes).toEqual(['nwem.description-cut']);
  });

  test('with no info cannot go by itself', () => {
    expect(adaptToNwem(aCancel(anNwem()))).toEqual(refusal('rejected', /no earlier NWEM to complete it/));
  });
});

test('an Update that references nothing goes as an Alert', () => {
  expect(adapted(anNwem({ msgType: 'Update' }))).toMatchObject({
    alert: { msgType: 'Alert' },
    codes: ['nwem.update-as-alert'],
  });
});

describe('the info', () => {
  const inPuertoRico = { area: [areaOf('San Juan', 'fips', '72127')] };
  const spanish = { language: 'es-US', description: 'Un 50%.' };

  test('is the English one by default, wherever it stands', () => {
    const { info, said } = adapted(anNwem({ info: [{ ...spanish, ...inPuertoRico }, inPuertoRico] }));
    expect(info.language).toBe('en-US');
    expect(said('nwem.infos-dropped')).toMatch(/number 2 is used.* in es-US/);
  });

  test("is the Spanish one on request in Puerto Rico, with HazCollect's tag", () => {
    const { info } = adapted(anNwem({ info: [inPuertoRico, { ...spanish, ...inPuertoRico }] }), { language: 'es-US' });
    expect(info).toMatchObject({ language: 'sp-US', description: 'UN 50 POR CIENTO.' });
  });

  test('is the English one elsewhere, even on request', () => {
    const { info, said } = adapted(anNwem({ info: [spanish, {}] }), { language: 'sp-US' });
    expect(info.language).toBe('en-US');
    expect(said('nwem.infos-dropped')).toContain('none in sp-US can go');
  });

  test('is the first that can go, and the places of the others are named', () => {
    const { said } = adapted(anNwem({ info: [coded('TOR'), {}, { area: [anArea('021101')] }] }));
    expect(said('nwem.infos-dropped')).toMatch(/number 2 is used.*Area of 021101/);
  });

  test('keeps one eventCode', () => {
    const { info, said } = adapted(anNwem({ info: { eventCode: [pair('Local', '7'), pair('Same', 'evi')] } }));
    expect(info.eventCode).toEqual([pair('SAME', 'EVI')]);
    expect(said('nwem.event-code')).toContain('"Local"');
  });
});

describe('times', () => {
  test.each([
    [1, 15, 'rounded'],
    [61, 75, 'rounded'],
    [120.5, 150, 'rounded'],
    [331, 360, 'rounded'],
    [361, 360, 'capped'],
    [2880, 360, 'capped'],
  ])('%d minutes go as %i, %s', (lasts, minutes, how) => {
    expect(adapted(anNwem({ lasts }))).toMatchObject({
      expiresAt: instantOf(SENT) + minutes * MINUTE,
      codes: [`nwem.expires-${how}`],
    });
  });

  test('no expires is an hour', () => {
    expect(adapted(anNwem({ info: { expires: undefined } }))).toMatchObject({
      info: { expires: '2026-04-12T15:05:00-05:00' },
      codes: ['nwem.expires-assumed'],
    });
  });

  test('a later start is brought forward, under a code of its own', () => {
    expect(adapted(anNwem({ info: { effective: '2026-04-12T14:30:00-05:00' } }))).toMatchObject({
      info: { effective: SENT },
      codes: ['nwem.effective-early'],
    });
  });
});

describe('the sender', () => {
  test.each([
    ['Example EMA, Sampleton, KY', '021059', 'Example EMA,Sampleton,KY'],
    ['Fire, Rescue and EMS', '021059', 'Fire Rescue and EMS,Daviess,KY'],
    ['999999,Example Alerts,Example County', '021059', 'Example County,Daviess,KY'],
    ['Example State Police', '021000', 'Example State Police,Kentucky,KY'],
    [undefined, '021059', 'alerts@ema.example,Daviess,KY'],
  ])('%s, warning %s, is %s', (senderName, code, expected) => {
    expect(adapted(anNwem({ info: { senderName, area: [anArea(code)] } })).info.senderName).toBe(expected);
  });

  test('is the one that is configured', () => {
    expect(adapted(anNwem(), { senderName: 'Other EMA,Testville,KY' })).toMatchObject({
      info: { senderName: 'Other EMA,Testville,KY' },
      codes: ['nwem.sender-name'],
    });
  });

  test('may not be configured in another form', () => {
    expect(adaptToNwem(anNwem(), { senderName: 'Other EMA' })).toEqual(refusal('rejected', /not COG,City,ST/));
  });

  test('is not made up for an alert at sea', () => {
    const atSea = anNwem({ info: { senderName: 'Example Port', area: [areaOf('Bay', 'UGC', 'ANZ633')] } });
    expect(adaptToNwem(atSea)).toEqual(refusal('rejected', /cannot be built/));
  });

  test.each([
    ['Duty desk', 'demo', 'Duty desk'],
    [undefined, 'demo', 'demo'],
    [undefined, undefined, 'Example County EMA'],
  ])('with the source %s and the login %s signs as %s', (source, login, expected) => {
    expect(adapted(anNwem({ source }), { source: login }).alert.source).toBe(expected);
  });
});

describe('text', () => {
  test('a long headline is cut between words', () => {
    const { info, codes } = adapted(anNwem({ info: { headline: `${'A'.repeat(148)} ROUTE 23145 IS SHUT` } }));
    expect(info.headline).toBe(`${'A'.repeat(148)} ROUTE...`);
    expect(codes).toEqual(['nwem.headline-cut']);
  });

  test("past 160 words the instruction stays, and the description ends at a sentence's end", () => {
    const description = `${sentenceOf(40)} GO TO ST. MARY AT 5 P.M. ${sentenceOf(30)}`;
    const { info, said } = adapted(anNwem({ info: { description, instruction: sentenceOf(100) } }));
    expect(info).toMatchObject({ description: sentenceOf(40), instruction: sentenceOf(100) });
    expect(said('nwem.description-cut')).toMatch(/loses 37 of its 77 words, from "GO TO ST/);
  });

  test('words are counted after signs are spelt out', () => {
    const alert = anNwem({ info: { description: sentenceOf(100, '5%') } });
    expect(adaptToNwem(alert, { overflow: 'reject' })).toEqual(refusal('rejected', /202 words/));
  });

  test('one endless sentence is cut at a word, and marked', () => {
    const { info } = adapted(anNwem({ info: { description: sentenceOf(200) } }));
    expect(info.description).toBe(`${sentenceOf(158)}..`);
  });

  test('an instruction that is too long by itself is cut too', () => {
    const { info, codes } = adapted(anNwem({ info: { instruction: `${sentenceOf(158)} ${sentenceOf(9)}` } }));
    expect([info.description, info.instruction]).toEqual([undefined, sentenceOf(158)]);
    expect(codes).toEqual(['nwem.instruction-cut', 'nwem.description-cut']);
  });

  test('what cannot be carried is recorded', () => {
    const { said } = adapted(anNwem({ info: { description: 'Fire 🔥 at the yard. 撤离. See go.example/3xYz' } }));
    expect(said('nwem.characters-lost')).toMatch(/description loses "撤", "离", "🔥"/);
    expect(said('nwem.link-case')).toContain('go.example/3xYz');
  });
});

test('embedded content goes, and links stay', () => {
  const link = { resourceDesc: 'Map', mimeType: 'image/png', uri: 'https://ema.example/map.png' };
  const audio = { resourceDesc: 'EAS Broadcast Content', mimeType: 'audio/mpeg', uri: 'a.mp3', derefUri: 'AAAA' };
  const { info, codes } = adapted(anNwem({ info: { resource: [link, audio, { ...link, derefUri: 'AAAA' }] } }));
  expect(info.resource).toEqual([link, link]);
  expect(codes).toEqual(['nwem.resource-dropped', 'nwem.resource-dropped']);
});

test('what CAP 1.1 cannot say is recorded', () => {
  const alert = anNwem({ info: { responseType: ['Avoid'] } });
  expect(adapted(alert).codes).toEqual(['convert.response-type']);
});
