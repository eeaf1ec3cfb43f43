import { generate } from 'selfsigned';
import type { Credentials } from '../lib/cap/signature/credentials.ts';
import { DAY } from '../lib/cap/time.ts';

export interface SelfSignedOptions {
  /** A day ago, unless set. */
  validFrom?: number | undefined;
  /** A year from now, unless set. */
  validTo?: number | undefined;
}

/** A new key, with a certificate that names a COG as FEMA's do. It is for the simulator: IPAWS would refuse it. */
export async function makeCogCredentials(cogId: number, options: SelfSignedOptions = {}): Promise<Credentials> {
  const { validFrom = Date.now() - DAY, validTo = Date.now() + 365 * DAY } = options;
  const subject = [
    { name: 'organizationName', value: 'Example County EMA' },
    { name: 'commonName', value: `IPAWSOPEN${cogId}` },
  ];
  const made = await generate(subject, {
    keySize: 2048,
    algorithm: 'sha256',
    notBeforeDate: new Date(validFrom),
    notAfterDate: new Date(validTo),
    extensions: [{ name: 'keyUsage', digitalSignature: true, critical: true }],
  });
  return { certificate: made.cert, privateKey: made.private };
}
