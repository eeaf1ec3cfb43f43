import { describe, expect, test } from 'vitest';
import { writeWav } from '../../../lib/channels/eas/wav.ts';
import { readAlert, writeAlert } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, findingsOf, pair, sampleWith, type AlertOptions } from '../../support/alerts.ts';
import { corpus, needData } from '../../support/outside.ts';
import { areaWith, blocking, CIV, ringOf, sameEvent, SENT, under } from './parts.ts';

type Case = [name: string, findings: string[], options: AlertOptions];

const cap11 = (options: AlertOptions = {}) => writeAlert(anAlert({ sent: SENT, ...options }), '1.1').xml;
const final = (options: AlertOptions) => under('ipaws', findingsOf(anAlert({ sent: SENT, ...options }), 'ipaws'));
const draft = (options: AlertOptions) => under('ipaws', findingsOf(cap11(options), 'ipaws-1.1'));
const withParameter = (name: string, value: string) => ({ info: { parameter: [CIV, pair(name, value)] } });
const withAudio = (changes: object) => {
  const audio = {
    resourceDesc: 'EAS Broadcast Content',
    mimeType: 'audio/x-ipaws-audio',
    uri: 'https://ema.example/a',
  };
  return { info: { resource: [{ ...audio, ...changes }] } };
};
const LONG_AUDIO = writeWav({ sampleRate: 8000, samples: new Float32Array(8000 * 121) }).toString('base64');
const LATER = '2026-04-12T14:30:00-05:00';

const COMMON: Case[] = [
  ['a conforming alert', [], {}],
  ['a Public Test', ['warning ipaws.status'], { status: 'Test' }],
  ['a Private Test', [], { status: 'Test', scope: 'Private', addresses: '120002' }],
  ['no code', ['error ipaws.code'], { code: [] }],
  ['the code among others', [], { code: ['local', 'IPAWSv1.0'] }],
  ['no info', ['error ipaws.info'], { info: [] }],
  ['two categories', ['error ipaws.categories-differ'], { info: [{}, { category: ['Fire'] }] }],
  ['categories in another order', [], { info: [{ category: ['Fire', 'Env'] }, { category: ['Env', 'Fire'] }] }],
  ['two events', ['error ipaws.event-codes-differ'], { info: [{}, { eventCode: sameEvent('CEM') }] }],
  ['two response types', [], { info: [{}, { responseType: ['Shelter'] }] }],
  ['no SAME event', ['error ipaws.same-event'], { info: { eventCode: [pair('local', '7')] } }],
  ['a SAME event of four letters', ['error ipaws.same-event'], { info: { eventCode: sameEvent('EVAC') } }],
  ['another eventCode too', [], { info: { eventCode: [...sameEvent('EVI'), pair('local', '7')] } }],
  [
    'no SAME event, off the air',
    [],
    { info: { eventCode: [pair('local', '7')], parameter: blocking('EAS', 'NWEM', 'CMAS') } },
  ],
  ['a later effective', ['warning ipaws.effective'], { info: { effective: LATER } }],
  ['a later onset', ['warning ipaws.onset'], { info: { onset: LATER } }],
  ['a start at sent', [], { info: { effective: SENT, onset: SENT } }],
  ['times in UTC', [], { sent: '2026-04-12T19:05:00+00:00' }],
  ['no expires', ['error ipaws.expires'], { info: { expires: undefined } }],
  ['no EAS-ORG', ['repairable ipaws.originator-missing'], { info: { parameter: [] } }],
  ['no EAS-ORG, for phones only', [], { info: { parameter: blocking('EAS', 'NWEM') } }],
  ['no EAS-ORG, for the feed only', [], { info: { parameter: [], eventCode: sameEvent('NWS') } }],
  ['an unknown EAS-ORG', ['error ipaws.originator'], { info: { parameter: [pair('EAS-ORG', 'GOV')] } }],
  ['must-carry as yes', ['warning ipaws.must-carry'], withParameter('EAS-Must-Carry', 'yes')],
  ['90 characters for phones', [], withParameter('CMAMtext', 'x'.repeat(90))],
  ['91 characters for phones', ['error ipaws.cmam-text'], withParameter('CMAMtext', 'x'.repeat(91))],
  ['linked audio', [], withAudio({})],
  ['audio under another name', ['warning ipaws.resource-name'], withAudio({ resourceDesc: 'Recording' })],
  ['embedded audio that is none', ['warning ipaws.audio-format'], withAudio({ derefUri: 'AAECAwQF' })],
  ['audio with no content', ['warning ipaws.audio-unusable'], withAudio({ uri: undefined })],
  ['121 s of audio', ['warning ipaws.audio-format', 'warning ipaws.audio-length'], withAudio({ derefUri: LONG_AUDIO })],
  ['a WAV stream', ['warning ipaws.audio-format'], withAudio({ mimeType: 'audio/x-ipaws-streaming-audio-wav' })],
  ['no area', ['error ipaws.area'], { info: { area: [] } }],
  ['a SAME geocode of five digits', ['error ipaws.geocode'], { info: { area: [anArea('21059')] } }],
];

describe('the final profile', () => {
  test.each<Case>([
    ...COMMON,
    ['an Update of nothing', ['error ipaws.references'], { msgType: 'Update' }],
    ['a Cancel of nothing', ['error ipaws.references'], { msgType: 'Cancel', info: [] }],
    ['no eventCode', ['error ipaws.event-code', 'error ipaws.same-event'], { info: { eventCode: [] } }],
    ['two SAME events', ['error ipaws.same-event-count'], { info: { eventCode: sameEvent('EVI', 'CEM') } }],
    ['no description', ['warning ipaws.description'], { info: { description: undefined } }],
    ['no instruction', ['warning ipaws.instruction'], { info: { instruction: undefined } }],
    ['a plain audio type', ['warning ipaws.mime-type'], withAudio({ mimeType: 'audio/mpeg' })],
    ['no SAME geocode', ['warning ipaws.geocode-missing'], { info: { area: [areaWith()] } }],
    ['a county in area two', ['warning ipaws.first-area'], { info: { area: [anArea('021059'), anArea('021101')] } }],
    ['200 points', [], { info: { area: [{ ...anArea('021059'), polygon: [ringOf(200)] }] } }],
    [
      '201 points',
      ['warning ipaws.polygon-size'],
      { info: { area: [{ ...anArea('021059'), polygon: [ringOf(201)] }] } },
    ],
    ['a slash in the identifier', ['warning ipaws.identifier'], { identifier: '2026/7' }],
    ['a tilde in the sender', ['warning ipaws.sender'], { sender: '~desk' }],
    ['a block of no channel', ['warning ipaws.block-channel'], withParameter('BLOCKCHANNEL', 'WEA')],
    ['a long source', ['warning ipaws.source'], { source: 'x'.repeat(31) }],
    ['a query in a link', ['warning ipaws.link'], { info: { web: 'https://ema.example/?id=7' } }],
  ])('%s: %j', (_name, findings, options) => {
    expect(final(options)).toEqual(findings);
  });

  test('needs CAP 1.2', () => {
    expect(findingsOf(cap11(), 'ipaws')).toEqual(['error ipaws.version']);
  });

  test('takes a Cancel with no info', () => {
    expect(findingsOf(aCancel(anAlert()), 'ipaws')).toEqual([]);
  });

  test('finds every alert that IPAWS really carried valid', (context) => {
    needData(context);
    const alerts = [...corpus('cap/ipaws-archive'), ...corpus('cap/ipaws-live')];
    expect(alerts.length).toBeGreaterThan(10);
    expect(alerts.filter(({ bytes }) => !readAlert(bytes, { profile: 'ipaws' }).valid).map(({ name }) => name)).toEqual(
      [],
    );
  });
});

describe('the draft', () => {
  test.each<Case>([
    ...COMMON,
    ['no SAME geocode', ['error ipaws.geocode-missing'], { info: { area: [areaWith(pair('fips', '21059'))] } }],
    ['two SAME events', [], { info: { eventCode: sameEvent('EVI', 'CEM') } }],
    ['no SAME event, for phones only', [], { info: { eventCode: [], parameter: blocking('EAS', 'NWEM') } }],
    ['a plain audio type', [], withAudio({ mimeType: 'audio/mpeg' })],
  ])('%s: %j', (_name, findings, options) => {
    expect(draft(options)).toEqual(findings);
  });

  test('needs CAP 1.1', () => {
    expect(findingsOf(anAlert({ info: { responseType: ['Avoid'] } }), 'ipaws-1.1')).toEqual(['error ipaws.version']);
  });

  test.each(['sent', 'expires'])('needs an offset in %s', (name) => {
    const xml = sampleWith(`-05:00</${name}>`, `</${name}>`, cap11());
    expect(findingsOf(xml, 'ipaws-1.1')).toEqual(['error cap.time-zone']);
  });

  test('alone makes Avoid valid in CAP 1.1', () => {
    const xml = sampleWith('>Evacuate<', '>Avoid<', cap11());
    expect(readAlert(xml, { profile: 'ipaws-1.1' })).toMatchObject({
      valid: true,
      findings: [{ code: 'ipaws.avoid' }],
    });
    expect(readAlert(xml).valid).toBe(false);
  });

  test('makes no exception for AllClear', () => {
    const xml = sampleWith('>Evacuate<', '>Avoid</responseType><responseType>AllClear<', cap11());
    expect(findingsOf(xml, 'ipaws-1.1').sort()).toEqual(['repairable cap.value-version', 'warning ipaws.avoid']);
  });
});
