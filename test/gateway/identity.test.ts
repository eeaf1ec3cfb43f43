// Guarantee 2: an alert is its sender, its identifier and the instant of its sent.
import { expect, test } from 'vitest';
import { formatTime, instantOf } from '../../lib/cap/time.ts';
import { writeAlert } from '../../lib/index.ts';
import { anAlert, anArea, sampleWith, xmlOf } from '../support/alerts.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';

test('50 simultaneous posts of one alert give one 202 and one delivery', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert();
  const replies = await Promise.all(Array.from({ length: 50 }, () => rig.post(alert)));
  expect(replies.map(({ status }) => status).sort()).toEqual([...Array(49).fill(200), 202]);
  expect(new Set(replies.map(({ body }) => body.id))).toEqual(new Set([idOf(alert)]));
  await rig.drain();
  await rig.later(60);
  expect([rig.sent('hook'), rig.sent('radio')]).toEqual([[idOf(alert)], [idOf(alert)]]);
});

test('of simultaneous posts that differ, the one that got the 202 is the one that is sent', async () => {
  const rig = await startRig();
  const { identifier, sent } = anAlert();
  const rivals = Array.from({ length: 10 }, (_, index) => anAlert({ identifier, sent, note: `Rival ${index}` }));
  const statuses = (await Promise.all(rivals.map((each) => rig.post(each)))).map(({ status }) => status);
  expect(statuses.toSorted()).toEqual([202, ...Array(9).fill(409)]);
  await rig.drain();
  expect(rig.events().map(({ data }) => data.alert)).toEqual([rivals[statuses.indexOf(202)]]);
});

const alert = anAlert();
const xml = xmlOf(alert);

test.for([
  ['other whitespace', xml.replace(/\n\s*/g, '\r\n\t').replace('A tank car', 'A  tank\n car')],
  ['prefixes', xml.replace(/<(\/?)(?=\w)/g, '<$1cap:').replace('xmlns=', 'xmlns:cap=')],
  ['CAP 1.1', writeAlert(alert, '1.1').xml],
  ['UTF-16', Buffer.from(`\ufeff${xml.replace('UTF-8', 'UTF-16')}`, 'utf16le')],
  ['a signature', sampleWith('</alert>', '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></alert>', xml)],
  ['sent in another offset', xmlOf({ ...alert, sent: formatTime(instantOf(alert.sent), 120) })],
] as const)('the same alert with %s is a duplicate', async ([, copy]) => {
  const rig = await startRig();
  await rig.relay(alert);
  const { status, body } = await rig.post(copy);
  expect(status).toBe(200);
  expect(body).toMatchObject({ id: idOf(alert), outcome: 'duplicate', deliveries: [{ state: 'delivered' }] });
  await rig.later(60);
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('other content is a conflict that names the place, and the first is kept', async () => {
  const rig = await startRig();
  await rig.relay(alert);
  const before = await rig.items();
  const { status, body } = await rig.post(sampleWith('Go south', 'Go north', xml));
  expect([status, body.id]).toEqual([409, idOf(alert)]);
  expect(body.detail).toContain('/alert/info[1]/instruction');
  expect(await rig.items()).toEqual(before);
});

test('an identifier that is used again with a new sent is a new alert, with a warning', async () => {
  const rig = await startRig();
  const again = anAlert({ identifier: alert.identifier, sent: formatTime(instantOf(alert.sent) + 1000, 0) });
  await rig.relay(alert, again);
  expect((await rig.alert(again)).findings).toMatchObject([{ level: 'warning', code: 'gateway.identifier-reused' }]);
  expect((await rig.alert(alert)).state).toBe('active');
  expect(rig.sent()).toEqual([alert, again].map(idOf));
});

test('the same text under new identifiers and areas is delivered each time', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alerts = ['021059', '021101', '021149'].map((code) => anAlert({ info: { area: [anArea(code)] } }));
  await rig.relay(...alerts);
  expect([rig.sent('hook'), rig.sent('radio')]).toEqual([alerts.map(idOf), alerts.map(idOf)]);
});

test('two senders may use one identifier', async () => {
  const rig = await startRig();
  await rig.relay(alert, { ...alert, sender: 'alerts@other.example' });
  expect(new Set(rig.sent()).size).toBe(2);
});
