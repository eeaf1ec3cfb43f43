import { X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { parseCertificate, recallCertificate } from '../../lib/cap/signature/certificates.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';

test('a damaged certificate is never taken for one that is remembered', async () => {
  const { raw } = new X509Certificate((await makeCogCredentials(1)).certificate);
  let parsed = 0;
  for (let at = 0; at < raw.length; at += 7) {
    expect(recallCertificate(raw)?.raw).toEqual(raw);
    const damaged = Buffer.from(raw);
    damaged[at] ^= 1;
    const certificate = parseCertificate(damaged);
    if (certificate) parsed++;
    expect(recallCertificate(damaged)?.fingerprint256).toBe(certificate?.fingerprint256);
  }
  expect(parsed).toBeGreaterThan(10);
});
