import { expect, test } from 'vitest';
import * as z from 'zod';
import { lambdaContext } from '../../local/lambda-context.ts';
import { aCancel, anAlert, SAMPLE, sampleWith, xmlOf } from '../support/alerts.ts';
import { hook, idOf, keyOf, radio, startRig } from '../support/rig.ts';

test('a preview shows what each destination would get, or why not, and stores nothing', async () => {
  const destinations = [hook(), radio({ mode: 'approve' }), hook({ name: 'weather', match: { categories: ['Met'] } })];
  const rig = await startRig({ destinations });
  const alert = anAlert();
  const { body } = await rig.request('POST', '/v1/preview', { body: alert });
  expect(body).toMatchObject({
    id: idOf(alert),
    alreadyStored: false,
    deliveries: [
      { destination: 'hook', state: 'pending' },
      { destination: 'radio', state: 'held', payload: { type: 'eas.activate' } },
      { destination: 'weather', matched: false, reason: expect.stringContaining('match.categories') },
    ],
  });
  expect([await rig.items(), rig.queues.requests]).toEqual([[], []]);

  await rig.relay(alert);
  expect(rig.events('hook')[0].data).toEqual(body.deliveries[0].payload.data);
});

test('a preview of a Cancel follows its chain, and cancels nothing', async () => {
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  await rig.relay(alert);
  const { body } = await rig.request('POST', '/v1/preview', { body: aCancel(alert) });
  expect(body.deliveries[0].payload).toMatchObject({ type: 'eas.cancel', data: { replaces: [idOf(alert)] } });
  expect((await rig.alert(alert)).state).toBe('active');
});

test('validate gives a report on anything, by the profile that is named', async () => {
  const rig = await startRig();
  const validate = (body: string, query = '') => rig.request('POST', `/v1/validate${query}`, { body });
  const oddOriginator = sampleWith('>CIV<', '>XYZ<');
  expect((await validate(oddOriginator)).body).toEqual({ version: '1.2', valid: true, usable: true, findings: [] });
  expect((await validate(oddOriginator, '?profile=eas')).body.usable).toBe(false);
  expect(await validate('hello')).toMatchObject({ status: 200, body: { version: null, usable: false } });
  expect((await validate(SAMPLE, '?profile=morse')).status).toBe(400);
});

test('a query on a post is refused, so that ?dryRun=true cannot send an alert', async () => {
  const rig = await startRig();
  const { status } = await rig.request('POST', '/v1/alerts?dryRun=true', { body: anAlert() });
  expect([status, await rig.items()]).toEqual([400, []]);
});

test('the charset of the content type is heeded, and the type itself is not', async () => {
  const rig = await startRig();
  const alert = anAlert({ info: { headline: 'Évacuez' } });
  const body = Buffer.from(xmlOf(alert).replace(/^<\?xml.*?>/, ''), 'latin1');
  const headers = { 'content-type': 'application/x-www-form-urlencoded; charset=ISO-8859-1' };
  expect((await rig.request('POST', '/v1/alerts', { body, headers })).status).toBe(202);
  expect((await rig.alert(alert)).alert).toEqual(alert);
});

test('a body that API Gateway has damaged by decoding it is refused, with advice', async () => {
  const rig = await startRig();
  const event = {
    rawPath: '/v1/alerts',
    rawQueryString: '',
    headers: { authorization: `Bearer ${keyOf('eoc')}`, 'content-type': 'text/xml' },
    requestContext: { requestId: 'r', http: { method: 'POST' } },
    isBase64Encoded: false,
    body: Buffer.from(xmlOf(anAlert({ info: { headline: 'Évacuez' } })), 'latin1').toString('utf8'),
  };
  const { statusCode, body } = await rig.handlers.api(event, lambdaContext('api', 30));
  expect([statusCode, body]).toEqual([400, expect.stringContaining('application/octet-stream')]);
});

test('an unknown route, method or id is a problem with a detail, and no browser runs a reply', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.post(alert);
  const replies = await Promise.all([
    rig.request('GET', '/v2/alerts'),
    rig.request('DELETE', '/v1/alerts'),
    rig.request('GET', '/v1/alerts/%E0%A4%A'),
    rig.request('GET', `/v1/alerts/${idOf(anAlert())}/cap`),
  ]);
  expect(replies.map(({ body }) => body)).toMatchObject(
    [404, 405, 404, 404].map((status) => ({ status, detail: expect.any(String) })),
  );
  for (const { headers } of [...replies, await rig.request('GET', `/v1/alerts/${idOf(alert)}/cap`)])
    expect(headers.get('content-security-policy')).toContain('sandbox');
});

test('health says whether the table can be reached', async () => {
  const rig = await startRig();
  expect(await rig.get('/v1/health')).toEqual({ status: 'ok' });
  rig.table.fate = () => 'before';
  expect((await rig.request('GET', '/v1/health')).status).toBe(503);
});

test("real replies fit the OpenAPI document's schemas", async () => {
  const rig = await startRig({ destinations: [hook(), radio({ mode: 'approve' })] });
  const document = await rig.get('/openapi.json');
  const $defs = JSON.parse(JSON.stringify(document.components.schemas).replaceAll('#/components/schemas', '#/$defs'));
  const alert = anAlert();
  const seen = [];
  for (const [path, operations] of Object.entries<object>(document.paths)) {
    for (const [method, { requestBody, responses }] of Object.entries(operations)) {
      const address = path.replace('{id}', idOf(alert)).replace('{destination}', 'radio');
      const { status, body, headers } = await rig.request(method, address, { body: requestBody && alert });
      const { $ref } = responses[status].content[headers.get('content-type')!.split(';')[0]].schema;
      if ($ref) z.fromJSONSchema({ $defs, ...$defs[$ref.split('/').at(-1)] }).parse(body);
      seen.push(status);
    }
  }
  expect(seen.length).toBeGreaterThan(10);
  expect(new Set(seen)).toEqual(new Set([200, 202]));
});
