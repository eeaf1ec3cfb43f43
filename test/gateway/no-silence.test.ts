// Guarantee 7: nothing changes in silence.
import { expect, test } from 'vitest';
import { readAlert } from '../../lib/index.ts';
import { anAlert, anArea, pair, sampleWith, xmlOf } from '../support/alerts.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { hook, idOf, keyOf, radio, startRig } from '../support/rig.ts';

const codesOf = (list) => list.map(({ code }) => code);
const accented = () => anAlert({ info: { headline: 'Évacuez — “now”' } });
const labelled = (xml: string, encoding: string) => sampleWith('UTF-8', encoding, xml);

test.for([
  ['UTF-8 with a mark and CRLF', (xml: string) => Buffer.from(`\ufeff${xml.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (xml: string) => Buffer.from(`\ufeff${labelled(xml, 'UTF-16')}`, 'utf16le')],
  [
    'Windows-1252',
    (xml: string) => Buffer.from(labelled(xml, 'windows-1252').replace('— “now”', '\x97 \x93now\x94'), 'latin1'),
  ],
] as const)('the bytes of a file in %s are kept and served, and its text is passed on whole', async ([, save]) => {
  const rig = await startRig();
  const alert = accented();
  const bytes = save(xmlOf(alert));
  expect((await rig.post(bytes)).status).toBe(202);
  await rig.drain();
  expect((await rig.request('GET', `/v1/alerts/${idOf(alert)}/cap`)).bytes).toEqual(bytes);
  const { data } = rig.events()[0];
  expect([data.alert, readAlert(Buffer.from(data.cap)).alert]).toEqual([alert, alert]);
});

test('a repair is told to the sender, kept on the alert and on the delivery, and valid CAP goes on', async () => {
  const rig = await startRig();
  const alert = anAlert();
  const damaged = sampleWith('>Public<', '>public<', xmlOf(alert));
  const { body } = await rig.post(damaged);
  expect(body.findings).toMatchObject([{ level: 'repairable', path: '/alert/scope', line: 9 }]);
  await rig.drain();

  const stored = await rig.alert(alert);
  expect(stored.findings).toEqual(body.findings);
  expect(codesOf(stored.deliveries[0].changes)).toEqual(codesOf(body.findings));
  expect(readAlert(rig.events()[0].data.cap)).toMatchObject({ valid: true, alert });
  expect((await rig.request('GET', `/v1/alerts/${idOf(alert)}/cap`)).bytes.toString()).toBe(damaged);
});

test('a strict client is refused what would need a repair', async () => {
  const rig = await startRig({ clients: [{ name: 'exact', strict: true }] });
  const xml = xmlOf(anAlert());
  const { status, body } = await rig.post(sampleWith('>Public<', '>public<', xml), 'exact');
  expect([status, body.findings[0].level, await rig.items()]).toEqual([422, 'repairable', []]);
  expect((await rig.post(xml, 'exact')).status).toBe(202);
});

test('what a channel loses is recorded on its delivery alone', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const counties = Array.from({ length: 44 }, (_, index) => `021${String(2 * index + 1).padStart(3, '0')}`);
  const alert = anAlert({ info: { area: [anArea(...counties), anArea('018147')] } });
  await rig.relay(alert);
  const said = (await rig.delivery(alert, 'radio')).changes.map(({ message }) => message).join('\n');
  for (const lost of [...counties.slice(31), '018147']) expect(said).toContain(lost);
  expect((await rig.delivery(alert, 'hook')).changes).toEqual([]);
});

test.for([
  ['Actual', true],
  ['Test', false],
] as const)('a rejected alert with status %s: needs a person is %s', async ([status, needsPerson]) => {
  const rig = await startRig();
  const alert = anAlert({ status });
  rig.receivers.answer('hook', (response) => response.writeHead(422).end('no such county'));
  await rig.relay(alert);
  const reason = 'HTTP 422: no such county';
  expect(await rig.delivery(alert)).toMatchObject({ state: 'rejected', reason, needsPerson });
  expect((await rig.get('/v1/alerts?needsPerson=true')).alerts).toHaveLength(Number(needsPerson));
  expect((await rig.get('/v1/destinations')).destinations[0].needsPerson).toBe(Number(needsPerson));
});

test("an Actual alert that breaks a channel's rules is rejected in the reply, and needs a person", async () => {
  const rig = await startRig({ destinations: [radio()] });
  const { body } = await rig.post(anAlert({ info: { parameter: [pair('EAS-ORG', 'XYZ')] } }));
  expect(body.deliveries).toMatchObject([
    { state: 'rejected', reason: expect.stringContaining('XYZ'), needsPerson: true },
  ]);
});

test("one adapter's fault shows on its delivery, and keeps the alert from no other", async () => {
  const rig = await startRig({ destinations: [hook(), hook({ name: 'broken' })] });
  rig.gateway.destinations.get('broken')!.prepare = () => {
    throw new Error('out of ink');
  };
  const alert = anAlert();
  await rig.relay(alert);
  expect(rig.sent('hook')).toEqual([idOf(alert)]);
  expect((await rig.delivery(alert, 'broken')).reason).toContain('out of ink');
});

test('the log follows an alert by its id, and holds no secret', async () => {
  const rig = await startRig();
  const alert = anAlert();
  rig.receivers.answer('hook', (response) => response.writeHead(500).end(`bad signature for ${HOOK_SECRET}`));
  await rig.relay(alert);
  rig.receivers.answer('hook', 204);
  await rig.later(15);
  await rig.post(alert, 'a-stranger');

  const messages = rig.logs.filter(({ alertId }) => alertId === idOf(alert)).map(({ message }) => message);
  expect(messages).toEqual(['alert accepted', 'delivery pending', 'delivery delivered']);
  const everything = JSON.stringify([rig.logs, await rig.get('/v1/destinations')]);
  expect(everything).toContain('bad signature for');
  for (const secret of [HOOK_SECRET.slice(6), keyOf('eoc'), keyOf('a-stranger')])
    expect(everything).not.toContain(secret);
});
