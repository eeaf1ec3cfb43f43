import { expect, test } from 'vitest';
import { signAlert } from '../../lib/cap/signature/sign.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { anAlert, sampleWith, xmlOf } from '../support/alerts.ts';
import { atom, bare, embedded, envelope, holding, linking, list, soap } from '../support/feeds.ts';
import { idOf, startRig } from '../support/rig.ts';

const lineWith = (text: string, piece: string) => text.split('\n').findIndex((line) => line.includes(piece)) + 1;
const encoded = (content: string) =>
  `<contentObject><nonXMLContent><contentData>${btoa(content)}</contentData></nonXMLContent></contentObject>`;

test('the one alert of a wrapper is stored as it was signed, and says where it came from', async () => {
  const credentials = await makeCogCredentials(1);
  const rig = await startRig({ clients: [{ name: 'city', trust: [credentials.certificate], strict: true }] });
  for (const wrap of [
    (xml: string) => envelope(embedded(xml)),
    (xml: string) => envelope(encoded(xml)),
    (xml: string) => soap(`<post xmlns="urn:example">${xml}</post>`),
    (xml: string) => soap(`<post>${xml.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</post>`),
    (xml: string) => soap(envelope(embedded(xml))),
    (xml: string) => Buffer.from(`\ufeff${list(xml)}`, 'utf16le'),
  ]) {
    const alert = anAlert();
    const signed = bare(signAlert(xmlOf(alert), credentials));
    expect(await rig.post(wrap(signed), 'city')).toMatchObject({ status: 202, body: { signature: { trusted: true } } });
    expect((await rig.alert(alert)).findings).toMatchObject([{ level: 'warning', code: 'wrapper.removed' }]);
    expect((await rig.request('GET', `/v1/alerts/${idOf(alert)}/cap`)).bytes.toString()).toBe(signed);
    expect((await rig.post(alert)).body.outcome).toBe('duplicate');
  }
});

test("post, preview and validate give findings on the wrapper's lines", async () => {
  const rig = await startRig();
  const body = envelope(embedded(sampleWith('<urgency>Immediate', '<urgency>Soon', xmlOf(anAlert()))));
  const line = lineWith(body, '<urgency>');
  for (const path of ['/v1/alerts', '/v1/preview', '/v1/validate'])
    expect((await rig.request('POST', path, { body })).body.findings.at(-1)).toMatchObject({ level: 'error', line });
  expect((await rig.post(body)).body.detail).toContain(`line ${line}:`);
});

test('a wrapper with none, several or a fault is refused whole, and the reply says which', async () => {
  const rig = await startRig();
  for (const [body, status, words] of [
    [envelope(), 422, 'an EDXL-DE envelope, with no alert in it'],
    [soap('<s:Fault/>'), 422, 'a SOAP envelope, with no alert in it'],
    [envelope(embedded(anAlert()), encoded(xmlOf(anAlert()))), 422, 'with 2 alerts in it'],
    [atom(holding(anAlert()), linking(anAlert())), 422, '1 entry holds no alert'],
    [soap(bare(anAlert())).slice(0, -5), 400, 'not well-formed'],
    [`<!DOCTYPE alerts>${list(anAlert())}`, 400, 'DOCTYPE'],
  ] as const) {
    expect((await rig.post(body)).body).toMatchObject({ status, detail: expect.stringContaining(words) });
    expect((await rig.request('POST', '/v1/validate', { body })).body).toMatchObject({ usable: false, version: null });
  }
  expect(await rig.items()).toEqual([]);
});

test('what the envelope says or holds besides is not lost in silence', async () => {
  const rig = await startRig({ clients: [{ name: 'city', strict: true }] });
  const body = `<?xml version="1.0" encoding="utf8"?>${envelope(embedded(anAlert()), encoded('a map')).replace('Actual', 'Test')}`;
  expect((await rig.post(body, 'city')).status).toBe(422);
  expect((await rig.post(body)).body.findings.map(({ code }) => code)).toEqual([
    'wrapper.removed',
    'xml.encoding-label',
    'wrapper.status',
    'wrapper.other-content',
  ]);
});
