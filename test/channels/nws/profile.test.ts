import { expect, test } from 'vitest';
import { readAlert, writeAlert, type Info } from '../../../lib/index.ts';
import { anAlert, findingsOf, pair, referencing, type AlertOptions } from '../../support/alerts.ts';
import { corpus, needData } from '../../support/outside.ts';
import { sameEvent, SENT, under } from '../ipaws/parts.ts';
import { aWarning, coded, inUgc, MOTION, parameters, placed, VTEC } from './parts.ts';

const FIRE = VTEC.replace('TO.W', 'FW.W');
const headed = (times: string) => ({ headline: `Flood Warning issued April 12 at 2:05PM CDT ${times} by NWS Sample` });

test.each<[string, string[], Partial<Info>, AlertOptions?]>([
  ['a warning of today', [], {}],
  [
    'a warning of 2013',
    [],
    {
      eventCode: [...sameEvent('TOR'), pair('NWSevent', 'TOW')],
      ...parameters({ eventMotionDescription: '', stormMotionDescription: MOTION }),
    },
    { identifier: 'NWS-260412-000001-000001' },
  ],
  ['an identifier of 31 characters', ['error nws.identifier'], {}, { identifier: 'N'.repeat(31) }],
  ['another sender', ['error nws.sender'], {}, { sender: 'alerts@ema.example' }],
  ['a Draft', ['warning nws.status'], {}, { status: 'Draft' }],
  ['an Ack', ['warning nws.msg-type'], {}, { msgType: 'Ack' }],
  ['a Private alert', ['error nws.scope'], {}, { scope: 'Private', addresses: 'a' }],
  ['no code', ['error nws.code'], {}, { code: [] }],
  ['a Test with no note', ['error nws.note'], {}, { status: 'Test' }],
  ['an Update of nothing', ['error nws.references'], {}, { msgType: 'Update' }],
  [
    'an Update of what has expired',
    [],
    parameters({ expiredReferences: referencing(anAlert({ sent: SENT })) }),
    { msgType: 'Update' },
  ],
  ['no info', ['error nws.info'], {}, { info: [] }],
  ['no responseType', ['error nws.response-type-missing'], { responseType: [] }],
  ['no effective', ['error nws.effective-missing'], { effective: undefined }],
  ['no onset', ['warning nws.onset-missing'], { onset: undefined }],
  ['no expires', ['error nws.expires-missing'], { expires: undefined }],
  ['no senderName', ['error nws.sender-name-missing'], { senderName: undefined }],
  ['no headline', ['error nws.headline-missing'], { headline: undefined }],
  ['no description', ['error nws.description-missing'], { description: undefined }],
  ['no instruction', [], { instruction: undefined }],
  ['no web', ['warning nws.web-missing'], { web: undefined }],
  ['no area', ['error nws.area-missing', 'warning nws.polygon'], { area: [] }],
  ['Assess', ['warning nws.response-type'], { responseType: ['Assess'] }],
  ['a later effective', ['warning nws.effective'], { effective: '2026-04-12T14:06:00-05:00' }],
  ['a later onset', [], { onset: '2026-04-12T14:30:00-05:00' }],
  ['no office', ['warning nws.sender-name'], { senderName: 'Example County EMA' }],
  ['a free headline', ['warning nws.headline'], { headline: 'Tornado!' }],
  ['an open end', [], headed('until further notice')],
  ['"expiring"', [], headed('expiring April 13 at 11:00AM CDT')],
  ['an unknown SAME event', ['error nws.same-event'], coded('XYZ', 'TOW')],
  ['a product with no EAS code', [], coded('NWS', 'TOW')],
  ['no event code of its own', ['warning nws.event-code-missing'], { eventCode: sameEvent('TOR') }],
  ['one of four letters', ['error nws.event-code'], { ...coded('TOR', 'TO.W'), ...parameters({ VTEC: '' }) }],
  ['no EAS-ORG', ['warning nws.originator-missing'], parameters({ 'EAS-ORG': '' })],
  ['a civil EAS-ORG', ['error nws.originator'], parameters({ 'EAS-ORG': 'CIV' })],
  ['a broken second VTEC', ['error nws.vtec'], parameters({ VTEC: `${VTEC}\n/O.NEW/` })],
  ['VTEC of another event', ['warning nws.vtec-event'], coded('TOR', 'SVW')],
  ['a test product as Actual', ['warning nws.vtec-test'], parameters({ VTEC: VTEC.replace('/O', '/T') })],
  ['two endings', ['warning nws.vtec-ending'], parameters({ eventEndingTime: '2026-04-12T16:05:00-05:00' })],
  ['an ending with no zone', ['error nws.event-ending-time'], parameters({ eventEndingTime: '2026-04-12T15:05:00' })],
  ['motion in words', ['error nws.storm-motion'], parameters({ eventMotionDescription: 'east, fast' })],
  ['fire zones', [], { ...coded('NWS', 'FWW'), ...parameters({ VTEC: FIRE }), ...inUgc('KYZ018') }],
  ['fire and public zones', ['error nws.fire-zones'], { ...parameters({ VTEC: VTEC + FIRE }), ...inUgc('KYZ018') }],
  ['no polygon', ['warning nws.polygon'], { area: [{ ...inUgc('KYC059').area[0], polygon: [] }] }],
  ['no SAME geocode', ['error nws.same-missing'], placed(pair('UGC', 'KYC059'))],
  ['no UGC', ['error nws.ugc-missing'], placed(pair('SAME', '021059'))],
  ['five digits', ['error nws.same'], placed(pair('SAME', '21059'), pair('UGC', 'KYC059'))],
  ['a UGC of no state', ['error nws.ugc'], inUgc('QQC059')],
  ['every county', [], placed(pair('SAME', '021000'), pair('UGC', 'KYCALL'), pair('UGC', 'KYC059'))],
  ['a part of a county', [], placed(pair('SAME', '121059'), pair('UGC', 'KYC059'))],
  ['a county only in UGC', ['warning nws.geocodes-differ'], inUgc('KYC101')],
])('%s: %j', (_name, findings, info, options) => {
  expect(under('nws', findingsOf(aWarning(info, options), 'nws'))).toEqual(findings);
});

test('needs CAP 1.2', () => {
  expect(findingsOf(writeAlert(aWarning(), '1.1').xml, 'nws')).toEqual(['error nws.version']);
});

test('finds every Weather Service alert that IPAWS really carried valid', (context) => {
  needData(context);
  const readings = corpus('cap/ipaws-archive')
    .map(({ bytes }) => readAlert(bytes, { profile: 'nws' }))
    .filter(({ findings }) => findings.every(({ code }) => code !== 'nws.sender'));
  expect(readings.length).toBeGreaterThan(5);
  expect(readings.flatMap(({ findings }) => findings).filter(({ level }) => level !== 'warning')).toEqual([]);
});
