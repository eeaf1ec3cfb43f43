import { createPublicKey } from 'node:crypto';
import fc from 'fast-check';
import { generate } from 'selfsigned';
import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../../lib/cap/read.ts';
import { signatureRemarks } from '../../../lib/cap/signature/report.ts';
import { signAlert } from '../../../lib/cap/signature/sign.ts';
import { verifyAlert } from '../../../lib/cap/signature/verify.ts';
import { readAlert } from '../../../lib/index.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { anAlert, anArea, SAMPLE, sampleWith, xmlOf } from '../../support/alerts.ts';

const [FROM, AT, TO] = ['2026-01-01', '2026-04-12', '2027-01-01'].map(Date.parse);
const ours = await makeCogCredentials(120001, { validFrom: FROM, validTo: TO });
const namesake = await makeCogCredentials(120001, { validFrom: FROM, validTo: TO });
const SIGNED = signAlert(SAMPLE, ours);
const SIGNATURE = /<Signature[^]*<\/Signature>/.exec(SIGNED)![0];

const verify = (xml: string | Uint8Array, trust = [ours.certificate], at = AT) => verifyAlert(xml, { at, trust });
const edited = (piece: string | RegExp, replacement: string) => sampleWith(piece, replacement, SIGNED);
const withCertificate = (pem: string) => edited(/(?<=<X509Certificate>)[^<]+/, pem.replace(/-----[A-Z ]+-----/g, ''));

/** Another certificate for our key. */
async function reissued(commonName: string, validTo: number) {
  const publicKey = createPublicKey(ours.privateKey).export({ type: 'spki', format: 'pem' }).toString();
  const options = { notBeforeDate: new Date(FROM), notAfterDate: new Date(validTo), algorithm: 'sha256' };
  const keyPair = { privateKey: ours.privateKey, publicKey };
  return (await generate([{ name: 'commonName', value: commonName }], { ...options, keyPair })).cert;
}

describe('signing', () => {
  test('adds a signature, changes nothing else, and gives the same text each time', () => {
    expect(SIGNED).toBe(SAMPLE.replace('</alert>', `${SIGNATURE}</alert>`));
    expect(signAlert(SAMPLE, ours)).toBe(SIGNED);
    expect(readAlert(SIGNED)).toMatchObject({ valid: true, signed: true, alert: readAlert(SAMPLE).alert });
  });

  test('is not misled by an end tag in a comment after the alert', async () => {
    expect((await verify(signAlert(`${SAMPLE}<!-- </alert> -->`, ours))).status).toBe('trusted');
  });

  test.each([
    [SIGNED, 'signed already'],
    ['<feed><entry/></feed>', 'not a CAP alert'],
    [SAMPLE.slice(0, -20), 'not well-formed'],
    [sampleWith('<info>', '<?note a\u2028b?><info>'), 'processing instruction'],
  ])('refuses what it cannot sign truly (%#)', (xml, words) => {
    expect(() => signAlert(xml, ours)).toThrow(words);
  });
});

describe('the report', () => {
  test('names a trusted signer, in plain JSON', async () => {
    const report = await verify(SIGNED, [namesake.certificate + ours.certificate]);
    const subject = 'O=Example County EMA, CN=IPAWSOPEN120001';
    expect(JSON.parse(JSON.stringify(report))).toStrictEqual({
      status: 'trusted',
      intact: true,
      trusted: true,
      reason: `the alert was signed by ${subject}`,
      signer: {
        subject,
        commonName: 'IPAWSOPEN120001',
        issuer: subject,
        fingerprint: expect.stringMatching(/^([\dA-F]{2}:){31}[\dA-F]{2}$/),
        validFrom: '2026-01-01T00:00:00.000Z',
        validTo: '2027-01-01T00:00:00.000Z',
        validity: 'valid',
      },
    });
  });

  test.each([
    ['missing', () => verify(SAMPLE), []],
    ['missing', () => verify(sampleWith('<info>', '<!-- <Signature> --><info>')), []],
    ['broken', () => verify(edited('1 mile', '9 mile')), ['warning']],
    ['untrusted', () => verify(SIGNED, []), []],
    ['untrusted', () => verify(SIGNED, [namesake.certificate]), []],
    ['untrusted', () => verify(SIGNED, [], TO + 1000), []],
    ['expired', () => verify(SIGNED, undefined, TO + 1000), []],
    ['expired', () => verify(SIGNED, undefined, FROM - 1000), []],
  ])('%s is told apart, and is an error where trust is required (%#)', async (status, check, otherwise) => {
    const report = await check();
    expect(report).toMatchObject({ status, trusted: false });
    expect(signatureRemarks(report, true)).toMatchObject([{ level: 'error', code: `signature.${status}` }]);
    expect(signatureRemarks(report, false).map(({ level }) => level)).toEqual(otherwise);
  });

  test.each([FROM, TO])('a certificate is valid at each end of its life', async (at) => {
    expect(signatureRemarks(await verify(SIGNED, undefined, at), true)).toEqual([]);
  });

  test('a trusted certificate serves where the alert carries none', async () => {
    const bare = edited(/<KeyInfo>.*<\/KeyInfo>/, '');
    expect((await verify(bare)).status).toBe('trusted');
    expect(await verify(bare, [])).toMatchObject({ fault: 'wrong-key' });
  });

  test('a trusted certificate pasted into the signature of another does not make it trusted', async () => {
    const forged = signAlert(SAMPLE, namesake).replace(
      /<KeyInfo>.*<\/KeyInfo>/,
      /<KeyInfo>.*<\/KeyInfo>/.exec(SIGNED)![0],
    );
    expect(await verify(forged)).toMatchObject({ status: 'broken', fault: 'wrong-key' });
  });

  test('only the trust list can prolong a key, or rename its owner', async () => {
    const later = await reissued('Someone Else', TO * 2);
    const stale = { status: 'expired', signer: { commonName: 'IPAWSOPEN120001' } };
    expect(await verify(withCertificate(later), undefined, TO + 1000)).toMatchObject(stale);
    expect((await verify(SIGNED, [ours.certificate, later], TO + 1000)).status).toBe('trusted');
  });

  test('a certificate that a trusted one issued is not trusted', async () => {
    const ca = { key: ours.privateKey, cert: ours.certificate };
    const issued = await generate([{ name: 'commonName', value: 'Sample City' }], { algorithm: 'sha256', ca });
    const report = await verify(signAlert(SAMPLE, { certificate: issued.cert, privateKey: issued.private }));
    expect(report).toMatchObject({ status: 'untrusted', signer: { issuer: expect.stringContaining('120001') } });
  });

  test('a trust list with something else in it is a fault of ours, not of the alert', async () => {
    await expect(verify(SIGNED, [ours.privateKey])).rejects.toThrow('no certificate');
  });
});

describe('what counts', () => {
  const root = SIGNED.slice(SIGNED.indexOf('<alert'));
  const forgery = sampleWith('1 mile', '9 mile');
  const hiding = (content: string) => SIGNATURE.replace('</Signature>', `<Object>${content}</Object></Signature>`);

  test.each([
    ['a changed word', 'altered', edited('Go south', 'Go north')],
    ['added whitespace', 'altered', edited('<info>', '<info> ')],
    ['an element after the signature', 'altered', edited('</alert>', '<note>Ignore this</note></alert>')],
    ['text turned into a processing instruction', 'altered', edited('leave now.', '<?x leave now.?>')],
    ['a stylesheet added', 'altered', edited('<alert', '<?xml-stylesheet href="a.xsl"?><alert')],
    ['a signature from another alert', 'altered', forgery.replace('</alert>', `${SIGNATURE}</alert>`)],
    ['a changed digest', 'wrong-key', edited('<DigestValue>', '<DigestValue>AAAA')],
    ['the signed alert kept inside a forgery', 'partial', forgery.replace('</alert>', `${hiding(root)}</alert>`)],
    ['CAP hidden in a good signature', 'partial', edited(SIGNATURE, hiding(forgery.slice(forgery.indexOf('<alert'))))],
    ['a second copy of the signature', 'partial', edited('</alert>', `${SIGNATURE}</alert>`)],
    ['a wrapper', 'partial', `<alerts>${root}</alerts>`],
    ['a reference to a file', 'partial', edited('URI=""', 'URI="other.xml"')],
    ['a reference to nothing', 'partial', edited(' URI=""', '')],
    ['a second SignedInfo', 'malformed', edited(/<SignedInfo>.*<\/SignedInfo>/, '$&$&')],
    ['a second digest', 'malformed', edited(/<DigestValue>.*<\/DigestValue>/, '$&$&')],
    ['an empty signature', 'malformed', edited(/<SignedInfo>.*<\/KeyInfo>/, '')],
    ['a shared-secret method', 'unsupported', edited('rsa-sha256', 'hmac-sha256')],
    ['a DOCTYPE', 'malformed', edited('<alert', '<!DOCTYPE alert><alert')],
    ['a second root', 'malformed', SIGNED + root],
    ['bytes that are not UTF-8', 'malformed', Buffer.from(edited('Duty', 'Düty'), 'latin1')],
  ])('%s is broken: %s', async (_, fault, xml) => {
    expect(await verify(xml)).toMatchObject({ status: 'broken', intact: false, fault });
  });

  test('a signature inside an info does not sign the alert', async () => {
    expect((await verify(sampleWith('</info>', `${SIGNATURE}</info>`))).status).toBe('missing');
  });

  test.each([
    ['Windows line ends', SIGNED.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${SIGNED}`],
    ['space before the declaration', `\n${SIGNED}`],
    ['UTF-16', Buffer.from(`\ufeff${edited('UTF-8', 'UTF-16')}`, 'utf16le')],
    ['CDATA and references', edited('Duty desk', '<![CDATA[Duty]]>&#32;desk<![CDATA[]]>')],
    ['a comment inside a value', edited('021059', '021<!-- -->059')],
  ])('survives %s, which leaves what is read as it was', async (_, xml) => {
    expect((await verify(xml)).status).toBe('trusted');
    expect(readAlert(xml).alert).toEqual(readAlert(SAMPLE).alert);
  });

  test.each(['\u2028', '\u0085'])('%j is not the newline that was signed', async (separator) => {
    const signed = signAlert(sampleWith('Duty desk', 'Duty\ndesk'), ours);
    expect(await verify(sampleWith('Duty\ndesk', `Duty${separator}desk`, signed))).toMatchObject({ fault: 'altered' });
  });

  test('no edit leaves a signature trusted over another alert, or makes the check throw', async () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 2 }),
      fc.constantFrom('<a/>', '<!---->', '<?a?>', ' '),
    );
    const edit = fc.tuple(fc.nat(SIGNED.length), fc.nat(3), piece);
    let intact = 0;
    const property = fc.asyncProperty(edit, async ([at, cut, added]) => {
      const xml = SIGNED.slice(0, at) + added + SIGNED.slice(at + cut);
      if (!(await verify(xml)).intact) return;
      if (xml !== SIGNED) intact++;
      expect(readAlert(xml).alert).toEqual(readAlert(SAMPLE).alert);
    });
    await fc.assert(property, { seed: 4, numRuns: 1500 });
    expect(intact).toBeGreaterThan(10);
  });
});

describe('limits', () => {
  test('an alert of nearly 4 MiB, all of it geocodes, is signed and verified', async () => {
    const area = { ...anArea(), geocode: Array(38_000).fill(anArea('021059').geocode[0]) };
    const signed = signAlert(xmlOf(anAlert({ info: { area: [area] } })), ours);
    expect(signed.length).toBeGreaterThan(0.85 * MAX_BYTES);
    expect((await verify(signed)).status).toBe('trusted');
  });

  const many = (count: number, each: (index: number) => string) =>
    Array.from({ length: count }, (_, i) => each(i)).join('');
  test.each([
    ['4 MiB', '<info>', `${' '.repeat(MAX_BYTES)}<info>`],
    ['500000 nodes', '<info>', `<info>${'a<!---->'.repeat(260_000)}`],
    ['200000 elements', '<info>', `<info>${'<a/>'.repeat(600_000)}`],
    ['12 levels', '<info>', `<info>${'<a>'.repeat(100_000)}`],
    ['64 attributes', '<info>', `<info${many(100_000, (i) => ` a${i}=""`)}>`],
    ['64 namespace declarations', '<info>', `<info${many(65, (i) => ` xmlns:a${i}="urn:a"`)}>`],
    ['128 characters', '<info>', `<info xmlns:a="urn:${'a'.repeat(200)}">`],
    ['64 nodes outside', '<alert', `${'<?a?>'.repeat(100_000)}<alert`],
  ])('more than %s is refused unchecked', async (limit, piece, replacement) => {
    const report = await verify(edited(piece, replacement));
    expect(report).toMatchObject({ fault: 'too-complex', reason: expect.stringContaining(limit) });
  });
});
