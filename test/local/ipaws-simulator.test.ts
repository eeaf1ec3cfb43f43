import { describe, expect, test } from 'vitest';
import type { PostResult } from '../../lib/adapters/ipaws/channels.ts';
import { question, signedAlertElement, signedEnvelope } from '../../lib/adapters/ipaws/request.ts';
import { formatTime, MINUTE } from '../../lib/cap/time.ts';
import { readAlert } from '../../lib/index.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import type { Post } from '../../local/simulators/ipaws/server.ts';
import { clientOf, COG, failureOf, LOGON, NEVER, PATH, simulator } from '../adapters/ipaws/parts.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, sampleWith, xmlOf, type AlertOptions } from '../support/alerts.ts';

const OTHER_COG = await makeCogCredentials(120002);
const CIV = pair('EAS-ORG', 'CIV');
const FOR_PHONES = [CIV, pair('WEAHandling', 'Imminent Threat'), pair('CMAMtext', 'Chlorine leak. Leave now.')];
const blocking = (...channels: string[]) => ({
  info: { parameter: [...FOR_PHONES, ...channels.map((channel) => pair('BLOCKCHANNEL', channel))] },
});

const codesOf = ({ statuses }: PostResult) => statuses.map(({ code }) => code).join(' ');
const codesIn = (xml: string) =>
  xml.match(/(?<=STATUSITEMID<\/resp:subParameterName><resp:subParameterValue>)\d+/g)?.join(' ');
const TAKEN = '200 202 300';

describe('channels', () => {
  test.each<[string, AlertOptions, string]>([
    ['an alert with WEA text', blocking(), '400 500 600 800'],
    ['one without', {}, '400 500 601 800'],
    ['one for phones only', blocking('EAS', 'nwem', 'PUBLIC'), '401 501 600 801'],
    ['one that blocks CMAS', blocking('CMAS'), '400 500 601 800'],
    ['a Test', { ...blocking(), status: 'Test' }, '401 501 601 801'],
    ['a Restricted one', { ...blocking(), scope: 'Restricted', restriction: 'Staff' }, '401 501 601 801'],
    ['a weather warning', { info: { eventCode: [pair('SAME', 'TOR')] } }, '401 500 601 800'],
    ['one with no description', { info: { description: undefined } }, '401 500 601 800'],
    ['one that lasts too long for WEA', { ...blocking(), lasts: 25 * 60 }, '400 500 699 800'],
  ])('%s', async (_, options, codes) => {
    expect(codesOf(await (await simulator()).post(anAlert(options)))).toBe(`${TAKEN} ${codes}`);
  });

  test('those that are told to fail do, and the rest go out', async () => {
    const { set, post } = await simulator();
    await set({ failChannels: ['CMAS', 'NWEM'] });
    const result = await post(anAlert(blocking()));
    expect(codesOf(result)).toBe(`${TAKEN} 499 500 615 800`);
    expect(result).toMatchObject({ outcome: 'accepted', hasErrors: true, channels: { CMAS: 'failed' } });
  });

  test('a Cancel with no info goes where its alert went', async () => {
    const { post } = await simulator();
    const alert = anAlert(blocking('EAS'));
    await post(alert);
    expect(codesOf(await post(aCancel(alert)))).toBe(`${TAKEN} 400 501 600 800`);
  });

  test('what is taken is listed and announced, and what is refused is not', async () => {
    const announced: Post[] = [];
    const { post, posts } = await simulator({ onPost: (each) => announced.push(each) });
    const alert = anAlert({ note: 'Señal\u2028 & <más>\r\u0085🌪' });
    await post(alert);
    await post(anAlert({ code: [] }));
    expect(await posts()).toEqual(announced);
    expect(announced).toMatchObject([{ ...LOGON, channels: ['NWEM', 'EAS', 'PUBLIC'], disseminated: true }]);
    expect(readAlert(announced[0].cap)).toMatchObject({ signed: true, alert });
  });
});

describe('refusals', () => {
  test.each([
    [300, 'accepted'],
    [301, 'refused'],
    [-300, 'accepted'],
    [-301, 'refused'],
  ])('a clock %i seconds from sent: %s', async (clockSkewSeconds, outcome) => {
    const alert = anAlert();
    const { set, post } = await simulator({ now: () => Date.parse(alert.sent) });
    await set({ clockSkewSeconds });
    const result = await post(alert);
    expect([result.outcome, codesOf(result).includes('303')]).toEqual([outcome, outcome === 'refused']);
  });

  test('an identifier is taken once, even by posts at the same moment or with another sent', async () => {
    const { post, posts } = await simulator();
    const alert = anAlert();
    const results = await Promise.all([post(alert), post(alert)]);
    expect(results.map(({ outcome }) => outcome).sort()).toEqual(['accepted', 'duplicate']);
    expect(codesOf(await post({ ...alert, sent: formatTime(Date.now() - MINUTE) }))).toBe('202 201 221');
    expect(await posts()).toHaveLength(1);
  });

  test('the profile is checked, and a refused identifier may be used again', async () => {
    const { post } = await simulator();
    const alert = anAlert();
    expect(await post({ ...alert, code: [] })).toMatchObject({
      outcome: 'refused',
      summary: expect.stringContaining('399 ipaws.code'),
    });
    expect((await post(alert)).outcome).toBe('accepted');
  });

  test('an Update must reference what its own COG posted, and is still in force', async () => {
    const { url, set, post } = await simulator();
    const alert = anAlert({ lasts: 2 });
    expect(codesOf(await post(anAlert({ msgType: 'Update' })))).toBe('202 207 221');
    expect(codesOf(await post(anUpdate(alert)))).toBe('202 307');
    await post(alert);
    const neighbour = clientOf(url, { cogId: 120002, credentials: async () => OTHER_COG });
    expect(codesOf(await neighbour.postCAP(xmlOf(anUpdate(alert)), NEVER))).toBe('202 307');
    expect((await post(anUpdate(alert))).outcome).toBe('accepted');
    await set({ clockSkewSeconds: 180 });
    expect(codesOf(await post(anUpdate(alert)))).toBe('202 209 221');
  });

  test.each([
    [{ eventCodes: ['CEM'] }, '021059', '202 215 221'],
    [{ geocodes: ['021059'] }, '021101', '202 214 221'],
    [{ geocodes: ['021059'] }, '021000', '202 214 221'],
    [{ geocodes: ['021059'] }, '121059', TAKEN],
    [{ geocodes: ['021000'], eventCodes: ['EVI'] }, '021059', TAKEN],
  ])('with the authority %j, an EVI for %s gets %s', async (authority, location, codes) => {
    const { set, post } = await simulator();
    await set(authority);
    expect(codesOf(await post(anAlert({ info: { area: [anArea(location)] } })))).toContain(codes);
  });

  const signed = (xml = xmlOf(anAlert()), credentials = COG) => signedAlertElement(xml, credentials);
  test.each([
    ['is unsigned', () => xmlOf(anAlert()).replace(/<\?.*\?>/, ''), '208 221'],
    ['was changed after signing', () => sampleWith('south', 'north', signed()), '208 221'],
    ['was signed by another COG', () => signed(undefined, OTHER_COG), '208 221'],
    ['is not valid CAP', () => signed(sampleWith('Extreme', 'extreme', xmlOf(anAlert()))), '202 299 221'],
    [
      'has a bad circle',
      () => signed(sampleWith('</polygon>', '$&<circle>x</circle>', xmlOf(anAlert()))),
      '202 213 221',
    ],
  ])('an alert that %s, in a good envelope, is refused with HTTP 200', async (_, alert, codes) => {
    const { status, xml } = await (await simulator()).send(signedEnvelope('postCAP', alert(), LOGON, COG));
    expect([status, codesIn(xml)]).toEqual([200, codes]);
  });
});

describe('faults', () => {
  const request = signedEnvelope('postCAP', signedAlertElement(xmlOf(anAlert()), COG), LOGON, COG);
  const edited = (piece: string | RegExp, replacement: string) => sampleWith(piece, replacement, request);
  const body = /<soap:Body.*<\/soap:Body>/s.exec(request)![0];
  const bodyMovedToHeader = edited(
    `</soap:Header>${body}`,
    `${body}</soap:Header>${body.replace('"body"', '"other"')}`,
  );
  const otherToken = OTHER_COG.certificate.replace(/-----[A-Z ]+-----/g, '');

  test.each([
    ['the Body was changed', edited('south', 'north')],
    ['does not cover the Body', bodyMovedToHeader],
    ['must hold one Body', edited(body, body + body)],
    ['must hold one Security', edited(/<wsse:Security .*<\/wsse:Security>/, '')],
    ['must refer to a BinarySecurityToken', edited('"#token"', '"#other"')],
    ['no certificate that came with it', edited(/(?<=Base64Binary">)[^<]+/, otherToken)],
    ['must hold one CAPHeaderTypeDef', edited(/<svc:CAPHeaderTypeDef>.*<\/svc:CAPHeaderTypeDef>/, '')],
    ['needs a user', edited('>demo<', '><')],
    ['does not name the COG 120002', edited('>120001<', '>120002<')],
    ['must hold one alert', signedEnvelope('postCAP', '', LOGON, COG)],
    ['SOAPAction', signedEnvelope('getRequest', question('REQUEST1', 'getAck'), LOGON, COG)],
    ['not well-formed', request.slice(0, -9)],
    ['not a SOAP 1.1 Envelope', xmlOf(anAlert())],
  ])('%s', async (words, envelope) => {
    const { send, posts } = await simulator();
    expect(await send(envelope)).toEqual({ status: 500, xml: expect.stringContaining(words) });
    expect(await posts()).toEqual([]);
  });

  test.each([
    ['expired on', { now: () => Date.now() + 400 * 24 * 60 * MINUTE }],
    ['not one that this service knows', { trust: [OTHER_COG.certificate] }],
  ])('a certificate is a failed login: %s', async (words, options) => {
    const failure = await failureOf((await simulator(options)).client.getAck(NEVER));
    expect(failure).toMatchObject({ kind: 'login', message: expect.stringContaining(words) });
  });
});

describe('state', () => {
  test('a listed certificate logs on, with either SOAPAction', async () => {
    const { url } = await simulator({ trust: [COG.certificate] });
    await expect(clientOf(url, { actionScheme: 'https' }).getAck(NEVER)).resolves.toBeUndefined();
  });

  test('the profile shows the authority, and a COG that is not enabled cannot post', async () => {
    const { client, set, post } = await simulator();
    expect(await client.getCOGProfile(NEVER)).toMatchObject({
      cogId: 120001,
      enabled: true,
      fields: { allGeoCode: 'Y' },
    });
    await set({ enabled: false, eventCodes: ['EVI'], geocodes: ['021059'] });
    const profile = { enabled: false, eventCodes: [{ channel: 'ALL', code: 'EVI' }], geocodes: ['021059'] };
    expect(await client.getCOGProfile(NEVER)).toMatchObject(profile);
    expect((await failureOf(post(anAlert()))).kind).toBe('login');
  });

  test('down takes nothing until it is lifted', async () => {
    const { set, post, posts } = await simulator();
    await set({ fault: 'down' });
    expect(await failureOf(post(anAlert()))).toMatchObject({ kind: 'unavailable', mayHaveArrived: false });
    expect(await posts()).toEqual([]);
    await set({ fault: null });
    expect((await post(anAlert())).outcome).toBe('accepted');
  });

  test('drop-reply takes the next post, which is then a duplicate', async () => {
    const { client, set, post, posts } = await simulator();
    const alert = anAlert();
    await set({ fault: 'drop-reply' });
    await client.getAck(NEVER);
    expect(await failureOf(post(alert))).toMatchObject({ kind: 'no-reply', mayHaveArrived: true });
    expect((await post(alert)).outcome).toBe('duplicate');
    expect(await posts()).toHaveLength(1);
  });

  test('a wrong member changes nothing, and a wrong route or method says what there is', async () => {
    const { url, set } = await simulator();
    expect((await set({ fault: 'down', failChannels: ['SIREN'] })).status).toBe(400);
    expect(await (await set({})).json()).toMatchObject({ fault: null, failChannels: [] });
    expect(await (await fetch(url)).text()).toContain(PATH);
    expect((await fetch(url + PATH)).status).toBe(405);
  });
});
