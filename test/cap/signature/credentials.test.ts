import { createPrivateKey } from 'node:crypto';
import { generate } from 'selfsigned';
import { expect, test } from 'vitest';
import { readCertificates } from '../../../lib/cap/signature/certificates.ts';
import { checkCredentials } from '../../../lib/cap/signature/credentials.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';

const DAY = 86_400_000;
const [FROM, TO] = ['2026-01-01', '2027-01-01'].map(Date.parse);
const ours = await makeCogCredentials(120001, { validFrom: FROM, validTo: TO });
const other = await makeCogCredentials(120002);

async function madeWith(options: Parameters<typeof generate>[1]) {
  const made = await generate(undefined, { algorithm: 'sha256', ...options });
  return { certificate: made.cert, privateKey: made.private };
}
const keyAs = (options: object) =>
  createPrivateKey(ours.privateKey)
    .export({ format: 'pem', type: 'pkcs8', ...options })
    .toString();

test('a key with its certificate gives the subject and the expiry', () => {
  expect(checkCredentials(ours, FROM)).toMatchObject({
    usable: true,
    daysLeft: 365,
    signer: { subject: 'O=Example County EMA, CN=IPAWSOPEN120001', validTo: '2027-01-01T00:00:00.000Z' },
  });
});

test('expiry is announced 30 days ahead, and no sooner', () => {
  expect(checkCredentials(ours, TO - 30 * DAY - 1)).not.toHaveProperty('notice');
  expect(checkCredentials(ours, TO - 30 * DAY)).toMatchObject({
    notice: expect.stringContaining('expires on 2027-01-01'),
  });
});

test.each([
  [TO + 1, 'expired on 2027-01-01'],
  [FROM - 1, 'is not valid until 2026-01-01'],
])('a certificate outside its dates is not usable (%#)', (at, words) => {
  expect(checkCredentials(ours, at)).toMatchObject({ usable: false, reason: expect.stringContaining(words) });
});

test.each([
  ['a chain', { certificate: `Bag Attributes\n${other.certificate}\n${ours.certificate}` }],
  ['a PKCS #1 key', { privateKey: keyAs({ type: 'pkcs1' }) }],
  [
    'one file with both',
    { certificate: ours.privateKey + ours.certificate, privateKey: `${ours.certificate}\n${ours.privateKey}` },
  ],
  ['Windows line ends', { certificate: ours.certificate.replace(/\r?\n/g, '\r\n') }],
])('takes %s', (_, changes) => {
  expect(checkCredentials({ ...ours, ...changes }, FROM)).toEqual(checkCredentials(ours, FROM));
});

test.each([
  ['does not belong', { privateKey: other.privateKey }],
  ['private key cannot be read', { privateKey: ours.certificate }],
  ['passphrase', { privateKey: keyAs({ cipher: 'aes-256-cbc', passphrase: 'example' }) }],
  ['no certificate', { certificate: ours.privateKey }],
  ['damaged', { certificate: ours.certificate.replace(/\n.{40}/, '\n') }],
  ['1024 bits', await madeWith({ keySize: 1024 })],
  ['not an RSA key', await madeWith({ keyType: 'ec' })],
])('says what to mend, and quotes no key: %s', (words, changes) => {
  const check = checkCredentials({ ...ours, ...changes }, FROM);
  expect(check).toEqual({ usable: false, reason: expect.stringContaining(words) });
  expect(JSON.stringify(check)).not.toMatch(/[\w+/]{30}/);
});

test('a certificate that is cut short is not passed over', () => {
  expect(() => readCertificates(ours.certificate + other.certificate.slice(0, 200))).toThrow('damaged');
});
