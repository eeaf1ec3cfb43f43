import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sameLocations } from '../../../lib/cap/named-values.ts';
import { adaptToIpaws } from '../../../lib/channels/ipaws/adapt.ts';
import { followEarlier } from '../../../lib/channels/ipaws/follow.ts';
import { readAlert, renderEas, type Alert } from '../../../lib/index.ts';
import {
  aCancel,
  anAlert,
  anArea,
  anUpdate,
  pair,
  referencing,
  xmlOf,
  type AlertOptions,
} from '../../support/alerts.ts';
import { corpus, needData } from '../../support/outside.ts';
import { areaWith, blocking, CIV, codesOf, sameEvent } from './parts.ts';

function adapted(alert: Alert) {
  const result = adaptToIpaws(alert);
  if (result.outcome !== 'ready') throw new Error(result.reason);
  return { ...result, info: result.alert.info[0], codes: codesOf(result.changes) };
}

describe('adaptToIpaws', () => {
  test('leaves a conforming alert as it is', () => {
    const alert = anAlert();
    expect(adaptToIpaws(alert)).toEqual({ outcome: 'ready', alert, changes: [] });
  });

  test("adds the profile's code to the others", () => {
    const { alert, codes } = adapted(anAlert({ code: ['local'] }));
    expect([alert.code, codes]).toEqual([['local', 'IPAWSv1.0'], ['ipaws.code-added']]);
  });

  test('brings every county into the first area, so that EAS airs them', () => {
    const area = [anArea('021059'), anArea('021101', '021059'), anArea('021149')];
    const { alert, info, changes } = adapted(anAlert({ info: [{ area }, { area, language: 'es-US' }] }));
    expect(renderEas(alert).header).toContain('-021059-021101-021149+');
    expect(info.area.slice(1)).toEqual(area.slice(1));
    expect(changes).toEqual([{ code: 'ipaws.areas-merged', message: expect.stringContaining('021101, 021149') }]);
  });

  test('merges nothing where EAS is blocked', () => {
    const info = { area: [anArea('021059'), anArea('021101')], parameter: [CIV, ...blocking('EAS')] };
    expect(adapted(anAlert({ info })).changes).toEqual([]);
  });

  test('names the counties that no EAS header can hold', () => {
    const area = Array.from({ length: 32 }, (_, index) => anArea(`0${21001 + 2 * index}`));
    expect(adapted(anAlert({ info: { area } })).changes.at(-1)).toEqual({
      code: 'ipaws.eas-locations',
      message: expect.stringContaining('021063'),
    });
  });

  test.each([
    ['fips', '21059', ['021059']],
    ['FIPS6', '021059', ['021059']],
    ['same', '121059', ['121059']],
    ['state', 'KY', ['021000']],
    ['UGC', 'KYC059', ['021059']],
    ['UGC', 'KYCALL', ['021000']],
    ['UGC', 'KYC000', []],
    ['UGC', 'KYZ018', []],
  ])('gives the geocode %s %s the SAME codes %j', (name, value, codes) => {
    const { info } = adapted(anAlert({ info: { area: [areaWith(pair(name, value))] } }));
    expect(info.area[0].geocode).toEqual([pair(name, value), ...codes.map((code) => pair('SAME', code))]);
  });

  test('never widens a part of a county to the whole', () => {
    const area = [areaWith(pair('FIPS6', '121059'), pair('UGC', 'KYC059'))];
    expect(sameLocations(adapted(anAlert({ info: { area } })).info.area[0].geocode)).not.toContain('021059');
  });

  test.each<[string, AlertOptions['info'], object]>([
    ['ipaws.originator-assumed', { parameter: [] }, { parameter: [CIV] }],
    ['ipaws.geocodes-added', { area: [areaWith(pair('fips', '21059'))] }, { area: [{ areaDesc: 'Sample Valley' }] }],
    ['ipaws.language', { language: 'sp-US' }, { language: 'es-US' }],
    ['ipaws.spelling', { eventCode: [pair('same', 'evi')] }, { eventCode: sameEvent('EVI') }],
    ['ipaws.spelling', { parameter: [pair('BlockChannel', 'eas, nwem')] }, { parameter: blocking('EAS', 'NWEM') }],
    [
      'ipaws.audio',
      { resource: [{ resourceDesc: 'EAS Streaming Audio', mimeType: 'audio/mpeg', uri: 'https://ema.example/a' }] },
      { resource: [{ resourceDesc: 'EAS Broadcast Content', mimeType: 'audio/x-ipaws-streaming-audio-mp3' }] },
    ],
    [
      'convert.mime-type',
      { resource: [{ resourceDesc: 'Map' }] },
      { resource: [{ mimeType: 'application/octet-stream' }] },
    ],
  ])('records %s', (code, info, expected) => {
    expect(adapted(anAlert({ info }))).toMatchObject({ codes: [code], info: expected });
  });

  test.each<[string, string, AlertOptions]>([
    ['skipped', 'Draft', { status: 'Draft', scope: 'Private', addresses: '120002' }],
    ['skipped', 'only as Actual', { status: 'Exercise' }],
    ['skipped', 'msgType is Error', { msgType: 'Error' }],
    ['rejected', '(ipaws.expires)', { info: { expires: undefined } }],
    ['rejected', '(ipaws.same-event)', { info: { eventCode: [pair('local', '7')] } }],
    ['rejected', '(ipaws.references)', { msgType: 'Cancel' }],
  ])('is %s, saying %s', (outcome, reason, options) => {
    expect(adaptToIpaws(anAlert(options))).toEqual({ outcome, reason: expect.stringContaining(reason) });
  });

  test('sends a Cancel without an info that would have it refused', () => {
    const { alert, codes } = adapted(aCancel(anAlert(), { info: { area: [] } }));
    expect([alert.info, codes]).toEqual([[], ['ipaws.info-dropped']]);
  });

  test('changes nothing that IPAWS really carried', (context) => {
    needData(context);
    const alerts = corpus('cap/ipaws-archive').map(({ bytes }) => readAlert(bytes).alert!);
    expect(alerts.map(adaptToIpaws)).toEqual(alerts.map((alert) => ({ outcome: 'ready', alert, changes: [] })));
  });

  test('gives an alert that is valid under the profile, of the same identity, with any change recorded', () => {
    const geocode = fc.constantFrom(
      pair('SAME', '021059'),
      pair('FIPS6', '021101'),
      pair('fips', '21149'),
      pair('zone', 'KYZ018'),
    );
    const info = fc.record({
      language: fc.constantFrom('en-US', 'sp-US', undefined),
      parameter: fc.subarray([pair('eas-org', ''), pair('eas-org', 'wxr'), ...blocking('eas', 'NWEM;CMAS')]),
      area: fc.array(
        fc.array(geocode, { maxLength: 3 }).map((codes) => areaWith(...codes)),
        { minLength: 1, maxLength: 3 },
      ),
    });
    const options = fc.record({
      code: fc.subarray(['local', 'IPAWSv1.0']),
      info: fc.array(info, { minLength: 1, maxLength: 2 }),
    });
    fc.assert(
      fc.property(options.map(anAlert), (original) => {
        const { alert, changes } = adapted(original);
        expect(readAlert(xmlOf(alert), { profile: 'ipaws' }).valid).toBe(true);
        expect(referencing(alert)).toBe(referencing(original));
        expect(changes.length === 0).toBe(xmlOf(alert) === xmlOf(original));
        expect(adapted(alert).alert).toEqual(alert);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('followEarlier', () => {
  const NOW = 1000;
  const [first, second] = [anAlert(), anAlert()];
  const inForce = (alert: Alert) => ({ ...alert, expiresAt: NOW + 1 });
  const expired = (alert: Alert) => ({ ...alert, expiresAt: NOW });

  test.each([anAlert(), anUpdate(first), aCancel(first)])('leaves a fitting $msgType as it is', (alert) => {
    expect(followEarlier(alert, [inForce(first)], NOW)).toEqual({ outcome: 'ready', alert, changes: [] });
  });

  test.each([
    ['nothing earlier', []],
    ['has expired', [expired(first)]],
  ])('with "%s", an Update goes as an Alert and a Cancel is skipped', (why, received) => {
    const update = anUpdate(first);
    expect(followEarlier(update, received, NOW)).toEqual({
      outcome: 'ready',
      alert: { ...update, msgType: 'Alert', references: undefined },
      changes: [{ code: 'ipaws.update-as-alert', message: expect.stringContaining(why) }],
    });
    expect(followEarlier(aCancel(first), received, NOW)).toEqual({
      outcome: 'skipped',
      reason: expect.stringContaining(why),
    });
  });

  test('references what IPAWS has in force, and nothing else', () => {
    expect(followEarlier(aCancel([first, anAlert()]), [expired(first), inForce(second)], NOW)).toMatchObject({
      alert: { references: referencing(second) },
      changes: [{ code: 'ipaws.references' }],
    });
  });
});
