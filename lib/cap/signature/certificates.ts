import { X509Certificate } from 'node:crypto';
import { shorten } from '../finding.ts';
import type { Signer } from './report.ts';

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;
const LEAST_KEY_BITS = 2048;
const LONGEST_NAME = 500;

/** Every certificate in a PEM text. Throws a RangeError, which never quotes the text, for none or a damaged one. */
export function readCertificates(pem: string): X509Certificate[] {
  const blocks = pem.match(PEM_CERTIFICATE) ?? [];
  if (blocks.length === 0) throw new RangeError('there is no certificate in it; one starts with BEGIN CERTIFICATE');
  const certificates = blocks.flatMap((block) => parseCertificate(block) ?? []);
  if (certificates.length !== pem.split('-BEGIN CERTIFICATE-').length - 1) {
    throw new RangeError('a certificate in it is damaged');
  }
  return certificates;
}

const [MOST_REMEMBERED, LONGEST_REMEMBERED] = [64, 8192];
const remembered = new Map<string, X509Certificate | undefined>();

/** For one that came with an alert. A few signers make most alerts, and parsing costs more than verifying. */
export function recallCertificate(der: Buffer): X509Certificate | undefined {
  if (der.length > LONGEST_REMEMBERED) return parseCertificate(der);
  const key = der.toString('latin1');
  if (!remembered.has(key)) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    remembered.set(key, parseCertificate(der));
  }
  return remembered.get(key);
}

/** From PEM or DER. Nothing unless its key and dates can be read too, which OpenSSL leaves until they are asked for. */
export function parseCertificate(source: string | Buffer): X509Certificate | undefined {
  try {
    const certificate = new X509Certificate(source);
    const { publicKey, validFrom, validTo } = certificate;
    const hasDates = [validFrom, validTo].every((date) => Number.isFinite(Date.parse(date)));
    return publicKey.type === 'public' && hasDates ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** Why a certificate's key is not fit to sign with, if it is not. */
export function keyWeakness({ publicKey }: X509Certificate): string | undefined {
  const bits = publicKey.asymmetricKeyDetails?.modulusLength ?? 0;
  if (publicKey.asymmetricKeyType !== 'rsa') return 'the key is not an RSA key';
  return bits < LEAST_KEY_BITS ? `the key has ${bits} bits, and needs at least ${LEAST_KEY_BITS}` : undefined;
}

export function signerOf(certificate: X509Certificate, at: number): Signer {
  const from = Date.parse(certificate.validFrom);
  const to = Date.parse(certificate.validTo);
  const subject = partsOf(certificate.subject);
  const commonName = subject.flatMap((part) => part.split(' + ')).findLast((part) => part.startsWith('CN='));
  return {
    subject: shorten(subject.join(', '), LONGEST_NAME),
    commonName: shorten(commonName?.slice('CN='.length) ?? '', LONGEST_NAME),
    issuer: shorten(partsOf(certificate.issuer).join(', '), LONGEST_NAME),
    fingerprint: certificate.fingerprint256,
    validFrom: new Date(from).toISOString(),
    validTo: new Date(to).toISOString(),
    validity: at < from ? 'not-yet-valid' : at <= to ? 'valid' : 'expired',
  };
}

/** Node gives nothing for an empty name, whatever its types say. */
const partsOf = (name: string | undefined): string[] => name?.split('\n') ?? [];

/** Such as `expired on 2026-01-31T00:00:00.000Z`. Nothing for a certificate that is valid. */
export function lapseOf({ validity, validFrom, validTo }: Signer): string | undefined {
  if (validity === 'valid') return undefined;
  return validity === 'expired' ? `expired on ${validTo}` : `is not valid until ${validFrom}`;
}
