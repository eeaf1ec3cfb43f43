import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import { DAY } from '../time.ts';
import { keyWeakness, lapseOf, readCertificates, signerOf } from './certificates.ts';
import type { Signer } from './report.ts';

export const EXPIRY_NOTICE_DAYS = 30;

/** Both in PEM. The certificate may come with its issuers, in any order. */
export interface Credentials {
  certificate: string;
  privateKey: string;
}

export interface SigningKey {
  certificate: X509Certificate;
  privateKey: KeyObject;
}

export type CredentialsCheck =
  /** `notice` is there from 30 days before the certificate expires. */
  | { usable: true; signer: Signer; daysLeft: number; notice?: string }
  /** `signer` is there if only the dates are wrong. */
  | { usable: false; reason: string; signer?: Signer };

/** Whether a key belongs to its certificate and can sign at a time. Nothing in the result is secret. */
export function checkCredentials(credentials: Credentials, at: number): CredentialsCheck {
  let signer: Signer;
  try {
    signer = signerOf(openCredentials(credentials).certificate, at);
  } catch (fault) {
    if (fault instanceof RangeError) return { usable: false, reason: fault.message };
    throw fault;
  }
  const named = `the certificate of ${signer.subject}`;
  const lapse = lapseOf(signer);
  if (lapse !== undefined) return { usable: false, reason: `${named} ${lapse}`, signer };

  const notice = expiryNotice(signer, at);
  return { usable: true, signer, daysLeft: Math.floor(daysLeft(signer, at)), ...(notice !== undefined && { notice }) };
}

const daysLeft = ({ validTo }: Signer, at: number): number => (Date.parse(validTo) - at) / DAY;

export function expiryNotice(signer: Signer, at: number): string | undefined {
  return daysLeft(signer, at) <= EXPIRY_NOTICE_DAYS
    ? `the certificate of ${signer.subject} expires on ${signer.validTo}; renew it`
    : undefined;
}

/** Throws a RangeError that says what to mend, and quotes neither text. */
export function openCredentials(credentials: Credentials): SigningKey {
  const privateKey = readPrivateKey(credentials.privateKey);
  const certificate = readChain(credentials.certificate).find((each) => each.checkPrivateKey(privateKey));
  if (!certificate) throw new RangeError('the private key does not belong to the certificate');
  const weakness = keyWeakness(certificate);
  if (weakness !== undefined) throw new RangeError(weakness);
  return { certificate, privateKey };
}

function readChain(pem: string): X509Certificate[] {
  try {
    return readCertificates(pem);
  } catch (cause) {
    throw new RangeError(`the certificate cannot be read: ${(cause as RangeError).message}`, { cause });
  }
}

function readPrivateKey(pem: string): KeyObject {
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(pem)) {
    throw new RangeError('the private key has a passphrase; remove it with openssl pkey');
  }
  try {
    return createPrivateKey(pem);
  } catch {
    throw new RangeError('the private key cannot be read; it must be PEM, which starts with BEGIN PRIVATE KEY');
  }
}
