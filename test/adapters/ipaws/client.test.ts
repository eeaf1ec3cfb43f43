import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { signAlert } from '../../../lib/cap/signature/sign.ts';
import { writeAlert } from '../../../lib/index.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { anAlert, SAMPLE, sampleWith } from '../../support/alerts.ts';
import { envelope, fault, scripted, sending } from '../dm-open/scripted.ts';
import { clientOf, COG, failureOf, item, NEVER, statuses } from './parts.ts';

const TAKEN = envelope(`<postCAPResponseTypeDef>${statuses('CAPEXCH 200 N Ack')}</postCAPResponseTypeDef>`);
const answering = (...items: string[]) =>
  sending(envelope(`<getResponseTypeDef>${items.join('')}</getResponseTypeDef>`));

describe('a request', () => {
  test('holds the alert as it was written, and has the same bytes each time', async () => {
    const { url, requests } = await scripted(sending(TAKEN));
    await clientOf(url).postCAP(SAMPLE, NEVER);
    await clientOf(url).postCAP(SAMPLE, NEVER);
    expect(requests[0].body).toContain(SAMPLE.slice(SAMPLE.indexOf('<alert'), SAMPLE.indexOf('</alert>')));
    expect(requests[1].body).toBe(requests[0].body);
    expect(requests[0].headers).toMatchObject({
      'content-type': 'text/xml; charset=utf-8',
      soapaction: '"http://gov.fema.ipaws.services/IPAWS_CAPService/postCAP"',
    });
  });

  test('can have the other SOAPAction, and any user name', async () => {
    const { url, requests } = await scripted(answering(item('ACK', 'PONG')));
    await clientOf(url, { actionScheme: 'https', user: 'fire & rescue' }).getAck(NEVER);
    expect(requests[0].headers.soapaction).toBe('"https://gov.fema.ipaws.services/IPAWS_CAPService/getRequest"');
    expect(requests[0].body).toContain('>fire &amp; rescue<');
  });

  test('is signed with the credentials of the moment', async () => {
    const { url, requests } = await scripted(sending(TAKEN));
    const renewed = await makeCogCredentials(120001);
    const queue = [COG, renewed];
    const client = clientOf(url, { credentials: async () => queue.shift()! });
    await client.postCAP(SAMPLE, NEVER);
    await client.postCAP(SAMPLE, NEVER);
    const token = renewed.certificate.replace(/-----[A-Z ]+-----|\s/g, '');
    expect(requests.map(({ body }) => body.includes(token))).toEqual([false, true]);
  });
});

describe('nothing is sent', async () => {
  const { privateKey } = await makeCogCredentials(120001);
  const unreadable = () => {
    throw new Error('cog.key is not there');
  };

  test.each([
    ['refused', 'not valid CAP', sampleWith('Extreme', 'extreme'), {}, NEVER],
    ['refused', 'only CAP 1.2', writeAlert(anAlert(), '1.1').xml, {}, NEVER],
    ['refused', 'signed already', signAlert(SAMPLE, COG), {}, NEVER],
    ['login', 'does not belong', SAMPLE, { credentials: async () => ({ ...COG, privateKey }) }, NEVER],
    ['unreachable', 'cog.key is not there', SAMPLE, { credentials: unreadable }, NEVER],
    ['unreachable', 'too late', SAMPLE, {}, AbortSignal.abort(new Error('too late'))],
  ])('%s: %s', async (kind, words, cap, options, signal) => {
    const { url, requests } = await scripted(sending(TAKEN));
    const failure = await failureOf(clientOf(url, options).postCAP(cap, signal));
    expect(failure).toMatchObject({ kind, mayHaveArrived: false, message: expect.stringContaining(words) });
    expect(requests).toEqual([]);
    for (const key of [privateKey, COG.privateKey]) expect(inspect(failure)).not.toContain(key.split(/\s+/)[5]);
  });

  test('to a server that is not there', async () => {
    const { url, close } = await scripted(sending(TAKEN));
    await close();
    expect(await failureOf(clientOf(url).postCAP(SAMPLE, NEVER))).toMatchObject({ kind: 'unreachable' });
  });
});

describe('a failure', () => {
  const detailed = envelope(
    '<e:Fault><faultcode>e:Server</faultcode><faultstring>Error</faultstring><detail><CAPServiceException>' +
      '<errorCode>42</errorCode><message>queue full</message></CAPServiceException></detail></e:Fault>',
  );

  test.each([
    ['login', false, 'HTTP 403', sending('', 403)],
    ['login', false, 'out of date', sending(fault('Receiver', 'The certificate is out of date'), 500)],
    ['login', false, 'FailedCheck', sending(fault('FailedCheck', 'No'), 500)],
    ['login', false, 'validate', sending(fault('Server', 'Failed to validate signature'), 500)],
    ['refused', false, 'Expected', sending(fault('Client', 'Expected info or Signature'), 500)],
    ['server-fault', true, 'crashed', sending(fault('Server', 'SignatureHandler crashed'), 500)],
    ['server-fault', true, 'Error: 42: queue full', sending(detailed, 500)],
    ['unavailable', false, 'HTTP 503', sending('', 503)],
    ['no-reply', true, 'HTTP 504', sending('', 504)],
    ['no-reply', true, 'not a SOAP Envelope', sending('<html>Maintenance</html>')],
    ['no-reply', true, 'not postCAPResponseTypeDef', answering(statuses('CAPEXCH 200 N Ack'))],
    ['no-reply', true, 'holds no status', sending(envelope('<postCAPResponseTypeDef/>'))],
    ['no-reply', true, 'no whole reply', ((response) => response.destroy()) as ReturnType<typeof sending>],
    ['too-large', true, 'larger than', sending(' '.repeat(5 << 20))],
  ])('is %s, may have arrived %s: %s', async (kind, mayHaveArrived, words, script) => {
    const { url, requests } = await scripted(script);
    const failure = await failureOf(clientOf(url).postCAP(SAMPLE, NEVER));
    expect(failure).toMatchObject({ kind, mayHaveArrived, message: expect.stringContaining(words) });
    expect(requests).toHaveLength(1);
  });

  test('after the request has left, the signal means no reply', async () => {
    const stop = new AbortController();
    const { url } = await scripted(() => stop.abort());
    expect(await failureOf(clientOf(url).postCAP(SAMPLE, stop.signal))).toMatchObject({ kind: 'no-reply' });
  });

  test('a redirect is not followed', async () => {
    const elsewhere = await scripted(sending(TAKEN));
    const { url } = await scripted(sending('', 307, { Location: elsewhere.url, 'Retry-After': '9' }));
    expect(await failureOf(clientOf(url).postCAP(SAMPLE, NEVER))).toMatchObject({
      kind: 'unavailable',
      retryAfter: '9',
    });
    expect(elsewhere.requests).toEqual([]);
  });

  test('an answer to getAck without PONG is no answer', async () => {
    const { url } = await scripted(answering(item('ACK', 'BUSY')));
    expect((await failureOf(clientOf(url).getAck(NEVER))).message).toBe(
      'getAck: the reply cannot be read: it has no PONG',
    );
  });
});
