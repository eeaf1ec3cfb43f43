import { expect, test } from 'vitest';
import { signAlert } from '../../lib/cap/signature/sign.ts';
import { HOUR } from '../../lib/cap/time.ts';
import { verifyAlert } from '../../lib/index.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { anAlert, anArea, pair, sampleWith, xmlOf } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { hook, radio, startRig } from '../support/rig.ts';

const [OURS, STRANGERS, LAPSED] = await Promise.all([
  makeCogCredentials(1),
  makeCogCredentials(2),
  makeCogCredentials(3, { validTo: Date.now() - HOUR }),
]);
const signedBy = (credentials = OURS, alert = anAlert()) => signAlert(xmlOf(alert), credentials);
const tampered = () => sampleWith('Go south', 'Go north', signedBy());

test('a signed alert shows who signed it, and a broken signature is a warning', async () => {
  const rig = await startRig();
  const [intact, broken, unsigned] = await Promise.all(
    [signedBy(), tampered(), anAlert()].map(async (body) => rig.get(`/v1/alerts/${(await rig.post(body)).body.id}`)),
  );
  expect(intact).toMatchObject({
    findings: [],
    signature: { intact: true, trusted: false, signer: { commonName: 'IPAWSOPEN1' } },
  });
  expect(broken).toMatchObject({
    findings: [{ level: 'warning', code: 'signature.broken' }],
    signature: { fault: 'altered' },
  });
  expect(unsigned.signature).toBeUndefined();
  const { body } = await rig.request('POST', '/v1/validate', { body: tampered() });
  expect(body).toMatchObject({ valid: true, findings: broken.findings, signature: { intact: false } });
});

test('with trust, a missing, broken, untrusted or expired signature is refused, and told apart', async () => {
  const trust = [OURS.certificate, { env: 'LAPSED' }];
  const rig = await startRig({ clients: [{ name: 'city', trust }], env: { LAPSED: LAPSED.certificate } });
  const bodies = { missing: anAlert(), broken: tampered(), untrusted: signedBy(STRANGERS), expired: signedBy(LAPSED) };
  for (const [status, alert] of Object.entries(bodies)) {
    const { body } = await rig.post(alert, 'city');
    expect(body).toMatchObject({ status: 422, findings: [{ level: 'error', code: `signature.${status}` }] });
  }
  expect(await rig.items()).toEqual([]);
  expect((await rig.post(signedBy(), 'city')).body).toMatchObject({
    outcome: 'accepted',
    signature: { trusted: true },
  });
});

test('a trust that holds no certificate stops the start', async () => {
  await expect(startRig({ clients: [{ name: 'city', trust: [{ env: 'eoc' }] }] })).rejects.toThrow(
    'the client city: trust[0]',
  );
});

test('a source with trust sets an unsigned alert aside', async () => {
  const rig = await startDmOpenRig({ nws: null, open: { trust: [OURS.certificate] } });
  await rig.neighbourPosts(anAlert());
  await rig.poll();
  expect([(await rig.source()).setAside[0].findings[0].code, rig.sent()]).toEqual(['signature.missing', []]);
});

test('what goes on unchanged keeps its signature, and what is changed loses it, on the record', async () => {
  const rig = await startRig({ destinations: [hook(), radio()] });
  const alert = anAlert({ info: { area: [anArea('021059'), anArea('021101')] } });
  await rig.post(signedBy(OURS, alert));
  await rig.drain();
  const statusAt = async (name: string) =>
    (await verifyAlert(rig.events(name)[0].data.cap, { at: Date.now(), trust: [OURS.certificate] })).status;
  expect([await statusAt('hook'), await statusAt('radio')]).toEqual(['trusted', 'missing']);
  expect(JSON.stringify((await rig.delivery(alert, 'radio')).changes)).toContain('signature');
  expect((await rig.post(alert)).body.outcome).toBe('duplicate');
});

test("the API shows the NWS's parameters as typed values, by info", async () => {
  const rig = await startRig();
  const parameter = [pair('VTEC', '/O.NEW.KPAH.TO.W.0042.260412T1905Z-260412T1945Z/')];
  const alert = anAlert({ info: [{}, { parameter }] });
  await rig.post(alert);
  expect((await rig.alert(alert)).nws).toMatchObject([
    null,
    { event: 'TOW', vtec: [{ office: 'KPAH', eventNumber: '0042' }] },
  ]);
});
