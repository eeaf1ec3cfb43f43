// The way in to verification. It loads xml-crypto only once an alert may be signed.
import { decode } from '../decode.ts';
import { FindingList, Unreadable } from '../finding.ts';
import { MAX_BYTES } from '../read.ts';
import { readCertificates } from './certificates.ts';
import { brokenReport, BrokenSignature, missingReport, type SignatureReport } from './report.ts';

export interface VerifyOptions {
  /** When certificates must be valid. Use the time of receipt: the signer chooses `sent`. */
  at: number;
  /** PEM texts, each of one or more certificates. Only these very certificates are trusted, not those they issued. */
  trust?: readonly string[] | undefined;
  /** The charset that came with the bytes, as given to the reader. */
  charset?: string | undefined;
}

const SIGNATURE_TAG = /[<:]Signature[\s/>]/;

/** Checks an alert's enveloped signature. No alert makes it throw; an entry of `trust` that is no certificate does. */
export async function verifyAlert(input: Uint8Array | string, options: VerifyOptions): Promise<SignatureReport> {
  try {
    const xml = textOf(input, options.charset);
    if (!SIGNATURE_TAG.test(xml)) return missingReport();
    const { judgeEnveloped } = await import('./enveloped.ts');
    return judgeEnveloped(xml, (options.trust ?? []).flatMap(readCertificates), options.at);
  } catch (fault) {
    if (fault instanceof Unreadable) return brokenReport(new BrokenSignature('malformed', fault.message));
    if (fault instanceof BrokenSignature) return brokenReport(fault);
    throw fault;
  }
}

/** The same text that the reader takes from the input. */
function textOf(input: Uint8Array | string, charset: string | undefined): string {
  if (Buffer.byteLength(input) > MAX_BYTES) throw new BrokenSignature('too-complex', 'the document is over 4 MiB');
  return (typeof input === 'string' ? input : decode(input, charset, new FindingList())).trimStart();
}
