import type { Finding } from '../finding.ts';
import { reportOf, type CapDocument, type Report } from '../read.ts';
import { signatureRemarks, type SignatureReport } from './report.ts';
import { verifyAlert, type VerifyOptions } from './verify.ts';

/** Verifies a document that has been read. With `trust`, all but a trusted signature is an error. */
export async function signatureOf(
  input: Uint8Array,
  { lineOf }: CapDocument,
  options: VerifyOptions,
): Promise<{ signature: SignatureReport; findings: Finding[] }> {
  const signature = await verifyAlert(input, options);
  const remarks = signatureRemarks(signature, options.trust !== undefined);
  return { signature, findings: remarks.map((remark) => ({ ...remark, line: lineOf(remark.path) })) };
}

/** The document's report, with the verdict on its signature if it has one. */
export async function signedReportOf(
  input: Uint8Array,
  document: CapDocument,
  options: Omit<VerifyOptions, 'trust'>,
): Promise<Report & { signature?: SignatureReport }> {
  const report = reportOf(document.reading);
  if (!document.reading.usable || !document.reading.signed) return report;
  const { signature, findings } = await signatureOf(input, document, options);
  return { ...report, findings: [...report.findings, ...findings], signature };
}
