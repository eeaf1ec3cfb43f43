// Our signatures against real alerts, and against xmlsec1.
import fc from 'fast-check';
import { generate } from 'selfsigned';
import { beforeEach, describe, expect, test } from 'vitest';
import { signAlert } from '../../../lib/cap/signature/sign.ts';
import { verifyAlert } from '../../../lib/cap/signature/verify.ts';
import { instantOf } from '../../../lib/cap/time.ts';
import { readAlert } from '../../../lib/index.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { SAMPLE, sampleWith } from '../../support/alerts.ts';
import { corpus, needData, needTool } from '../../support/outside.ts';
import * as xmlsec from '../../support/xmlsec.ts';

const { DSIG, ENVELOPED, EXCLUSIVE, INCLUSIVE, MORE, transform } = xmlsec;
const ours = await makeCogCredentials(120001);
const verify = (xml: string | Uint8Array) => verifyAlert(xml, { at: Date.now(), trust: [ours.certificate] });

type Template = Parameters<typeof xmlsec.signatureTemplate>[0];
const signedByXmlsec = (xml: string, template?: Template, credentials = ours) =>
  xmlsec.xmlsecSigns(xmlsec.withSignature(xml, xmlsec.signatureTemplate(template)), credentials);

describe('real IPAWS alerts', () => {
  beforeEach(needData);
  const realAlerts = () =>
    [...corpus('cap/ipaws-archive'), ...corpus('cap/ipaws-live')].filter(({ bytes }) =>
      bytes.includes('SignatureValue'),
    );

  test('each is intact, and trusted as of its own time once its certificate is listed', async () => {
    expect(realAlerts().length).toBeGreaterThanOrEqual(17);
    for (const { name, bytes } of realAlerts()) {
      const at = instantOf(readAlert(bytes).alert!.sent);
      const signer = { commonName: expect.stringMatching(/^IPAWSOPEN_?\d{6}$/), validity: 'valid' };
      expect(await verifyAlert(bytes, { at }), name).toMatchObject({ status: 'untrusted', intact: true, signer });

      const base64 = /<X509Certificate>([^<]+)/.exec(bytes.toString())![1].replaceAll('&#13;', '');
      const trust = [`-----BEGIN CERTIFICATE-----\n${base64.trim()}\n-----END CERTIFICATE-----`];
      expect((await verifyAlert(bytes, { at, trust })).status, name).toBe('trusted');
      expect((await verifyAlert(bytes, { at: Date.parse('2040-01-01'), trust })).status, name).toBe('expired');
    }
  });

  test('each fails after one changed character, wherever that is', async () => {
    expect(realAlerts()).not.toEqual([]);
    for (const { name, bytes } of realAlerts()) {
      const xml = bytes.toString();
      const texts = [...xml.slice(0, xml.indexOf('<Signature')).matchAll(/>\w/g)];
      const property = fc.asyncProperty(fc.constantFrom(...texts), async ({ index }) => {
        const changed = xml.slice(0, index + 1) + (xml[index + 1] === 'x' ? 'y' : 'x') + xml.slice(index + 2);
        expect(await verify(changed), name).toMatchObject({ status: 'broken', fault: 'altered' });
      });
      await fc.assert(property, { seed: 4, numRuns: 10 });
    }
  });

  test('every usable alert in the corpus is reported signed just where the reader says so', async () => {
    const signed = new Set<boolean>();
    for (const { name, bytes } of corpus()) {
      const reading = readAlert(bytes);
      const { status } = await verify(bytes);
      if (!reading.usable) continue;
      expect(status !== 'missing', name).toBe(reading.signed);
      signed.add(reading.signed);
    }
    expect(signed).toEqual(new Set([true, false]));
  });
});

describe('xmlsec1', () => {
  beforeEach((context) => needTool(context, 'xmlsec1'));

  async function expectAgreement(xml: string) {
    expect(xmlsec.xmlsecVerifies(signAlert(xml, ours), ours.certificate)).toBe(true);
    expect((await verify(signedByXmlsec(xml))).status).toBe('trusted');
    expect((await verify(signedByXmlsec(xml, { form: INCLUSIVE, transforms: ENVELOPED }))).status).toBe('trusted');
  }

  test.each([
    ['the sample', SAMPLE],
    ['prefixes', SAMPLE.replace(/<(\/?)(?=[a-z])/g, '<$1cap:').replace('xmlns=', 'xmlns:cap=')],
    ['unused namespaces', sampleWith('<alert', '<alert xmlns:a="urn:a" xmlns:B="urn:b"')],
    [
      'prefixes in both cases',
      sampleWith('<info', '<info xmlns:a="urn:a" xmlns:B="urn:b" a:x="1\t2&#9;" B:x="&quot;"'),
    ],
    ['xml:lang', sampleWith('<alert', '<alert xml:lang="en"')],
    ['a stylesheet', sampleWith('<alert', '<?xml-stylesheet href="a.xsl"?>\n<alert')],
    [
      'U+2028 and U+0085',
      sampleWith('Duty desk', 'a\u2028b\u0085c\r\u0085<![CDATA[\u2028\u0085]]><!--\u2028-->&#8232;'),
    ],
  ])('agrees both ways over %s', (_, xml) => expectAgreement(xml));

  test('agrees both ways over any text', async () => {
    const awkward = [
      '\r',
      '\n',
      '\r\n',
      '\t',
      ' ',
      '&#13;',
      '&amp;',
      '&lt;',
      '>',
      '"',
      "'",
      '\u0085',
      '\u2028',
      '\u2029',
    ];
    const more = ['é', '🌪', '&#x1F32A;', '\ufeff', '<![CDATA[<&\r\u2028]]>', '<!-- c -->', '<?p  q ?>', 'word'];
    const pieces = fc.array(fc.constantFrom(...awkward, ...more), { maxLength: 12 });
    const property = fc.asyncProperty(pieces, (text) => expectAgreement(sampleWith('Duty desk', text.join(''))));
    await fc.assert(property, { seed: 4, numRuns: 25 });
  });

  test('refuses our signature after a change, or under another key', async () => {
    const signed = signAlert(SAMPLE, ours);
    expect(xmlsec.xmlsecVerifies(sampleWith('south', 'north', signed), ours.certificate)).toBe(false);
    expect(xmlsec.xmlsecVerifies(signed, (await makeCogCredentials(120001)).certificate)).toBe(false);
  });

  const prefixList = `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="a #default"/>`;
  test.each<Template>([
    { method: `${MORE}rsa-sha384`, digest: `${MORE}sha384` },
    { method: `${MORE}rsa-sha512`, digest: 'http://www.w3.org/2001/04/xmlenc#sha512' },
    { form: `${EXCLUSIVE}WithComments`, transforms: ENVELOPED + transform(`${EXCLUSIVE}WithComments`) },
    { form: `${INCLUSIVE}#WithComments`, transforms: ENVELOPED + transform(`${INCLUSIVE}#WithComments`) },
    { transforms: ENVELOPED + transform(EXCLUSIVE, prefixList) },
    { keyInfo: '<KeyInfo><KeyValue/><X509Data><X509Certificate/></X509Data></KeyInfo>' },
  ])('what it signs with %j is trusted', async (template) => {
    const xml = sampleWith(/<alert(.*)>/, '<alert xmlns:a="urn:a"$1><!-- inside -->');
    expect((await verify(signedByXmlsec(xml, template))).status).toBe('trusted');
  });

  const allButStatus = transform(
    'http://www.w3.org/TR/1999/REC-xpath-19991116',
    `<XPath>not(ancestor-or-self::*[local-name()='status'])</XPath>`,
  );
  test.each<[string, Template]>([
    ['weak', { method: `${DSIG}rsa-sha1` }],
    ['weak', { digest: `${DSIG}sha1` }],
    ['partial', { uris: ['#part'] }],
    ['partial', { uris: ['', '#part'] }],
    ['unsupported', { transforms: ENVELOPED + allButStatus }],
    ['unsupported', { transforms: ENVELOPED + transform(EXCLUSIVE) + transform(INCLUSIVE) }],
  ])('a sound signature is still refused as %s: %j', async (fault, template) => {
    const signed = signedByXmlsec(sampleWith('<info>', '<info xml:id="part">'), template);
    expect(xmlsec.xmlsecVerifies(signed, ours.certificate)).toBe(true);
    expect(await verify(signed)).toMatchObject({ status: 'broken', fault });
  });

  test('a key of 1024 bits is refused, though trusted', async () => {
    const { cert, private: privateKey } = await generate(undefined, { keySize: 1024, algorithm: 'sha256' });
    const signed = signedByXmlsec(SAMPLE, {}, { certificate: cert, privateKey });
    expect(await verifyAlert(signed, { at: Date.now(), trust: [cert] })).toMatchObject({ fault: 'weak' });
  });
});
