// The certificates, one of which must have signed each of a client's or a source's alerts.
import { keyWeakness, lapseOf, readCertificates, signerOf } from '../cap/signature/certificates.ts';
import { expiryNotice } from '../cap/signature/credentials.ts';
import { notice, ok, problem, type Result } from '../gateway/checkup.ts';
import { messageOf } from '../gateway/gateway.ts';
import type { ReadSecret, TrustSetting } from './settings.ts';

/** PEM texts. Throws, naming the entry, if one cannot be read or holds no certificate. */
export function readTrust(setting: TrustSetting, readSecret: ReadSecret): Promise<string[]> {
  return Promise.all(
    setting.map(async (entry, index) => {
      try {
        const pem = typeof entry === 'string' ? entry : await readSecret(entry);
        readCertificates(pem);
        return pem;
      } catch (cause) {
        throw new Error(`trust[${index}]: ${messageOf(cause)}`, { cause });
      }
    }),
  );
}

/** One that has lapsed is a problem only if no other is left, since the old and the new overlap in a renewal. */
export function checkTrust(pems: readonly string[], now: number): Result[] {
  const certificates = pems.flatMap(readCertificates).map((certificate) => {
    const signer = signerOf(certificate, now);
    return { signer, fault: keyWeakness(certificate) ?? lapseOf(signer) };
  });
  const faulty = certificates.every(({ fault }) => fault !== undefined) ? problem : notice;
  return certificates.map(({ signer, fault }) => {
    if (fault !== undefined)
      return faulty('trust', `${signer.subject}: ${fault}; list the sender's current certificate`);
    const expiring = expiryNotice(signer, now);
    return expiring === undefined
      ? ok('trust', `${signer.subject}, until ${signer.validTo}`)
      : notice('trust', expiring);
  });
}
