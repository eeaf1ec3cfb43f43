import { describe, expect, test } from 'vitest';
import { translate } from '../../../lib/channels/eas/translate.ts';
import { readAlert, renderEas } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, anUpdate, findingsOf, pair, type AlertOptions } from '../../support/alerts.ts';
import { aired, codesOf, counties, event, parameters, translated } from './station.ts';

describe('the outcome', () => {
  const INVALID: [string, AlertOptions][] = [
    ['2 SAME event codes', { info: event('EVI', 'CEM') }],
    ['"EVAC" is not three letters', { info: event('EVAC') }],
    ['EAS-ORG is "GOV"', { info: parameters({ 'EAS-ORG': 'GOV' }) }],
    ['"21059" is not six digits', { info: { area: [anArea('021101', '21059')] } }],
  ];

  test.each(INVALID)('is rejected: %s', (reason, options) => {
    expect(translated(options)).toEqual({ outcome: 'rejected', reason: expect.stringContaining(reason) });
  });

  test.each(INVALID)('is rejected before it is ignored: %s', (_, options) => {
    expect(translated({ ...options, status: 'Test', lasts: 0 }).outcome).toBe('rejected');
  });

  test.each<[string, AlertOptions]>([
    ['status is Test', { status: 'Test' }],
    ['status is Exercise', { status: 'Exercise' }],
    ['status is System', { status: 'System' }],
    ['status is Draft', { status: 'Draft' }],
    ['scope is Restricted', { scope: 'Restricted', restriction: 'Staff' }],
    ['scope is Private', { scope: 'Private', addresses: 'desk' }],
    ['msgType is Ack', { msgType: 'Ack' }],
    ['msgType is Error', { msgType: 'Error' }],
    ['there is no info', { info: [] }],
    ['no SAME eventCode', { info: { eventCode: [pair('LOCAL', 'EVI')] } }],
    ['NWS marks a weather product', { info: event('NWS') }],
    ['there is no area', { info: { area: [] } }],
    ['has no SAME geocode', { info: { area: [anArea(), anArea('021059')] } }],
    ['expires is not after sent', { lasts: 0 }],
    ['expires is not after sent', { lasts: -10 }],
  ])('is ignored: %s', (reason, options) => {
    expect(translated(options)).toEqual({ outcome: 'ignored', reason: expect.stringContaining(reason) });
  });

  test.each(['RWT', 'RMT', 'NPT', 'DMO', 'NMN', 'OTH', 'NIC'])('is accepted for an Actual %s', (code) => {
    expect(aired({ info: event(code) }).header).toContain(`-${code}-`);
  });

  test('is accepted for an Update, and for an alert without the IPAWS code', () => {
    expect(translate(anUpdate(anAlert())).outcome).toBe('activate');
    expect(translated({ code: [] }).outcome).toBe('activate');
  });

  test('of a Cancel is accepted, with nothing to air, but only if it is Actual', () => {
    const cancel = aCancel(anAlert());
    expect(renderEas(cancel)).toEqual({ outcome: 'accepted', reason: expect.stringMatching(/not aired/), changes: [] });
    expect(renderEas({ ...cancel, status: 'Test' }).outcome).toBe('ignored');
  });

  test('goes by the code where event says otherwise, and a warning names the mismatch', () => {
    const info = { ...event('SPW'), event: 'Severe Thunderstorm Warning' };
    expect(aired({ info }).text).toContain('A SHELTER IN PLACE WARNING FOR');
    expect(findingsOf(anAlert({ info }))).toEqual(['warning same.event-mismatch']);
  });
});

describe('BLOCKCHANNEL', () => {
  const blocking = (...values: string[]) => ({ parameter: values.map((value) => pair('BLOCKCHANNEL', value)) });

  test.each([[['EAS']], [['NWEM', 'eas']], [['CMAS, EAS']]])('%j keeps an alert off the air', (values) => {
    expect(translated({ info: blocking(...values) })).toEqual({
      outcome: 'ignored',
      reason: expect.stringContaining('BLOCKCHANNEL'),
    });
  });

  test('counts in any info, over Must-Carry, and over a fault', () => {
    const mustCarry = { ...parameters({ 'EAS-Must-Carry': 'TRUE' }), ...event('EVAC') };
    expect(translated({ info: [mustCarry, { language: 'es-US', ...blocking('EAS') }] }).outcome).toBe('ignored');
  });

  test('of other channels does not', () => {
    expect(translated({ info: blocking('CMAS', 'NWEM', 'PUBLIC') }).outcome).toBe('activate');
  });

  test('does not stop a Cancel', () => {
    expect(translate(aCancel(anAlert(), { info: blocking('EAS') }))).toEqual({ outcome: 'cancel' });
  });
});

test.each([
  ['TRUE', 'activate'],
  ['True', 'activate'],
  ['FALSE', 'ignored'],
  ['yes', 'ignored'],
])('EAS-Must-Carry %s, from an originator that the station does not air: %s', (value, outcome) => {
  const info = parameters({ 'EAS-Must-Carry': value });
  expect(translated({ info }, { originators: ['WXR'] }).outcome).toBe(outcome);
});

describe('areas', () => {
  test('an alert that loses nothing is passed on as it is', () => {
    const alert = anAlert();
    const translation = translate(alert);
    expect(translation).toMatchObject({ changes: [], mustCarry: false });
    expect('alert' in translation && translation.alert).toBe(alert);
  });

  test('only the first airs, and the others are named with the counties that they lose', () => {
    const area = [anArea('021059'), { ...anArea('021101', '021059'), areaDesc: 'Riverside' }];
    const { header, cap, changes } = renderEas(anAlert({ info: { area } }));
    expect(header).toContain('-EVI-021059+');
    expect(readAlert(cap!).alert!.info[0].area).toEqual([area[0]]);
    expect(changes).toEqual([
      { code: 'eas.areas-dropped', message: expect.stringMatching(/"Riverside", with 021101 \(Henderson, KY\)$/) },
    ]);
  });

  test('of 44 counties the first 31 air, unsorted, and the other 13 are named', () => {
    const codes = counties(44).reverse();
    const { header, changes } = aired({ info: { area: [anArea(...codes)] } });
    expect(header).toContain(`-EVI-${codes.slice(0, 31).join('-')}+`);
    expect(changes).toEqual([{ code: 'eas.locations-dropped', message: expect.stringContaining('(Adair, KY)') }]);
    expect(changes[0].message.match(/\d{6}/g)).toEqual(codes.slice(31));
  });

  test('31 counties lose nothing', () => {
    expect(aired({ info: { area: [anArea(...counties(31))] } }).changes).toEqual([]);
  });

  test('a repeated code airs once, and that is recorded', () => {
    const activation = aired({ info: { area: [anArea('021059', '021101', '021059')] } });
    expect(activation.header).toContain('-EVI-021059-021101+');
    expect(codesOf(activation)).toEqual(['eas.locations-repeated']);
  });
});

describe('languages', () => {
  const inLanguages = (...tags: (string | undefined)[]) => ({
    info: tags.map((language, index) => ({ language, description: `Info ${index + 1}.` })),
  });

  test.each<[string | undefined, (string | undefined)[], number]>([
    [undefined, ['es-US', 'en-US'], 2],
    [undefined, ['es-US', undefined], 2],
    [undefined, ['en-CA', 'EN-us'], 2],
    [undefined, ['fr-CA', 'en-CA'], 2],
    ['es-US', ['en-US', 'es-US', 'es-US'], 2],
    ['es-US', ['en-US', 'sp-US'], 2],
    ['es-US', ['fr-CA', 'en-US'], 2],
    ['es', ['es-MX', 'en-US'], 1],
  ])('a station set to %s reads, of %j, info %i', (language, tags, number) => {
    expect(aired(inLanguages(...tags), { language }).text).toContain(`Info ${number}.`);
  });

  test("with neither the station's nor English, the alert is ignored", () => {
    expect(translated(inLanguages('fr-CA'))).toEqual({ outcome: 'ignored', reason: expect.stringMatching(/language/) });
  });

  test('the CAP keeps one info for each, and names the places of the rest', () => {
    const { alert, changes } = aired({ info: [{}, { language: 'es-US' }, { area: [anArea('021101')] }] });
    expect(alert.info.map(({ language }) => language)).toEqual(['en-US', 'es-US']);
    expect(changes).toEqual([{ code: 'eas.infos-dropped', message: expect.stringContaining('Henderson, KY') }]);
  });

  test('a place that only another language names is recorded as lost', () => {
    const spanish = { language: 'es-US', area: [anArea('021059'), anArea('021101')] };
    expect(aired({ info: [spanish, {}] }).changes).toContainEqual({
      code: 'eas.infos-dropped',
      message: expect.stringContaining('Henderson, KY'),
    });
  });

  test('an area that only another language has is recorded as lost, though it has no code', () => {
    const { alert, changes } = aired({ info: [{}, { language: 'es-US', area: [anArea('021059'), anArea()] }] });
    expect(alert.info[1].area).toHaveLength(1);
    expect(changes).toEqual([{ code: 'eas.areas-dropped', message: expect.stringContaining('es-US') }]);
  });
});
