import { expect, test } from 'vitest';
import { stationReport } from '../../../lib/channels/eas/acknowledgement.ts';
import { readAlert } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, findingsOf, pair, xmlOf, type AlertOptions } from '../../support/alerts.ts';
import { counties, event, parameters } from './station.ts';

const easFindings = (options: AlertOptions) =>
  findingsOf(anAlert(options), 'eas').filter((finding) => finding.includes(' eas.'));
const HARMLESS = { ...event('RWT'), urgency: 'Unknown', severity: 'Minor', certainty: 'Unknown' } as const;

test.each<[string, AlertOptions]>([
  ['a conforming alert', {}],
  ['a test that looks harmless', { info: HARMLESS }],
  ['a translation', { info: [{}, { language: 'es-US' }] }],
  ['Must-Carry', { info: parameters({ 'EAS-Must-Carry': 'True' }) }],
  ['EAS-STN-ID', { info: parameters({ 'EAS-STN-ID': 'not a station' }) }],
  ['a Cancel with no info', { msgType: 'Cancel', info: [] }],
  ['a Cancel whose info could not air', { msgType: 'Cancel', info: { ...event(), area: [], parameter: [] } }],
  ["a station's Ack", { msgType: 'Ack', status: 'System', note: 'Accepted: WXYZ', info: [] }],
])('%s has no finding', (_, options) => {
  expect(easFindings(options)).toEqual([]);
});

test.each<[string, string, AlertOptions]>([
  ['status Test', 'error eas.status', { status: 'Test' }],
  ['scope Private', 'error eas.scope', { scope: 'Private', addresses: 'desk' }],
  ['no info', 'error eas.info', { info: [] }],
  ['no English', 'warning eas.language', { info: { language: 'es-US' } }],
  ['two infos in one language', 'warning eas.infos-dropped', { info: [{}, { area: [anArea('021101')] }] }],
  ['an Ack that says nothing', 'warning eas.ack-note', { msgType: 'Ack', note: 'Thanks' }],
  ['an urgent test', 'warning eas.test-urgency', { info: { ...HARMLESS, urgency: 'Immediate' } }],
  ['a severe test', 'warning eas.test-severity', { info: { ...HARMLESS, severity: 'Severe' } }],
  ['a likely test', 'warning eas.test-certainty', { info: { ...HARMLESS, certainty: 'Likely' } }],
  ['no event code', 'error eas.event-code', { info: event() }],
  ['two event codes', 'error eas.event-code', { info: event('EVI', 'CEM') }],
  ['a malformed event code', 'error eas.event-code', { info: event('E1') }],
  ['the code NWS', 'error eas.event-code', { info: event('NWS') }],
  ['the code EAT', 'warning eas.event-retired', { info: event('EAT') }],
  ['the code NIC', 'warning eas.event-retired', { info: event('NIC') }],
  ['the code OTH', 'warning eas.event-unknown', { info: event('OTH') }],
  ['no expires', 'repairable eas.expires', { info: { expires: undefined } }],
  ['expires at sent', 'error eas.expired', { lasts: 0 }],
  ['no EAS-ORG', 'repairable eas.originator-missing', { info: { parameter: [] } }],
  ['an unknown EAS-ORG', 'error eas.originator', { info: parameters({ 'EAS-ORG': 'GOV' }) }],
  ['Must-Carry "yes"', 'warning eas.must-carry', { info: parameters({ 'EAS-Must-Carry': 'yes' }) }],
  ['a block', 'warning eas.blocked', { info: parameters({ BLOCKCHANNEL: 'EAS' }) }],
  ['a five-digit geocode', 'error eas.geocode', { info: { area: [anArea('21059')] } }],
  ['no area', 'error eas.geocode-missing', { info: { area: [] } }],
  ['no geocode', 'error eas.geocode-missing', { info: { area: [anArea()] } }],
  ['two areas', 'warning eas.areas-dropped', { info: { area: [anArea('021059'), anArea('021101')] } }],
  ['32 counties', 'warning eas.locations-dropped', { info: { area: [anArea(...counties(32))] } }],
])('%s: %s', (_, finding, options) => {
  expect(easFindings(options)).toEqual([finding]);
});

test('the cap profile applies none of these', () => {
  expect(findingsOf(anAlert({ info: { ...event(), parameter: [], expires: undefined } }))).toEqual([]);
});

test('a finding points at its own parameter, where another has the same value', () => {
  const parameter = [pair('EAS-ORG', 'CIV'), pair('Sirens', 'yes'), pair('EAS-Must-Carry', 'yes')];
  const { findings } = readAlert(xmlOf(anAlert({ info: { parameter } })), { profile: 'eas' });
  expect(findings).toMatchObject([{ code: 'eas.must-carry', path: '/alert/info[1]/parameter[3]' }]);
});

test.each([
  ['Ack', 'Accepted', { outcome: 'accepted', detail: '' }],
  ['Ack', 'accepted: WXYZ', { outcome: 'accepted', detail: 'WXYZ' }],
  ['Ack', 'Ignored: not our county', { outcome: 'ignored', detail: 'not our county' }],
  ['Ack', 'Aired on WXYZ, KXYZ', { outcome: 'aired', detail: 'WXYZ, KXYZ' }],
  ['Ack', '\n  Aired on: WXYZ\n', { outcome: 'aired', detail: 'WXYZ' }],
  ['Error', 'Rejected: bad geocode', { outcome: 'rejected', detail: 'bad geocode' }],
  ['Ack', 'Not accepted', undefined],
  ['Ack', undefined, undefined],
  ['Error', 'The road name was wrong', undefined],
  ['Cancel', 'Accepted: WXYZ', undefined],
] as const)('%s with the note %j reports %j', (msgType, note, report) => {
  const { alert } = readAlert(xmlOf(aCancel(anAlert(), { msgType, note })));
  expect(stationReport(msgType, alert!.note)).toEqual(report);
});
