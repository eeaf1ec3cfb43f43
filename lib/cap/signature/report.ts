import { error, warning, type Remark } from '../finding.ts';

/** What a certificate says. It proves nothing until the certificate is trusted: anyone can make one in any name. */
export interface Signer {
  /** Such as `C=US, O=Example County EMA, CN=IPAWSOPEN120001`. */
  subject: string;
  commonName: string;
  issuer: string;
  /** SHA-256, in pairs of hex digits, as `openssl x509 -fingerprint -sha256` prints it. */
  fingerprint: string;
  /** ISO 8601, in UTC. */
  validFrom: string;
  validTo: string;
  /** At the time that was asked about. */
  validity: 'valid' | 'expired' | 'not-yet-valid';
}

/**
 * - `altered`: the content is not what was signed.
 * - `wrong-key`: no certificate at hand made the signature.
 * - `partial`: it is not one signature over the whole alert.
 * - `weak`: SHA-1, MD5, or an RSA key of under 2048 bits.
 * - `unsupported`: an algorithm or a transform that is not on our list.
 * - `malformed`: the document or the signature cannot be read.
 * - `too-complex`: the document is over a limit.
 */
export type SignatureFault = 'altered' | 'wrong-key' | 'partial' | 'weak' | 'unsupported' | 'malformed' | 'too-complex';

/** Plain JSON. `status` is the first of missing, broken, untrusted and expired that applies, or else `trusted`. */
export type SignatureReport = { reason: string } & (
  | { status: 'missing'; intact: false; trusted: false }
  | { status: 'broken'; intact: false; trusted: false; fault: SignatureFault }
  | { status: 'untrusted' | 'expired'; intact: true; trusted: false; signer: Signer }
  | { status: 'trusted'; intact: true; trusted: true; signer: Signer }
);

export class BrokenSignature extends Error {
  readonly fault: SignatureFault;

  constructor(fault: SignatureFault, reason: string) {
    super(reason);
    this.fault = fault;
  }
}

export function missingReport(): SignatureReport {
  return { status: 'missing', intact: false, trusted: false, reason: 'the alert is not signed' };
}

export function brokenReport({ fault, message }: BrokenSignature): SignatureReport {
  return { status: 'broken', intact: false, trusted: false, fault, reason: `the signature is broken: ${message}` };
}

/** Where trust is required, all but a trusted signature is an error. Elsewhere a broken one is a warning. */
export function signatureRemarks({ status, reason }: SignatureReport, trustRequired: boolean): Remark[] {
  if (status === 'trusted' || (!trustRequired && status !== 'broken')) return [];
  return [(trustRequired ? error : warning)(`signature.${status}`, '/alert/Signature', reason)];
}
