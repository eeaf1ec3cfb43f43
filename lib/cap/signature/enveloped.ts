// Decides whether a signature covers the whole of the alert that holds it, and whose it is.
import type { X509Certificate } from 'node:crypto';
import { NAMESPACES } from '../schema.ts';
import { lapseOf, recallCertificate, signerOf } from './certificates.ts';
import { checkDigest, signersAmong } from './check.ts';
import { parseDocument } from './document.ts';
import { bytesIn, elementsIn, type Element } from './dom.ts';
import { BrokenSignature, missingReport, type SignatureReport } from './report.ts';
import { partsOf, readSignedInfo, type SignedInfo, type SignedReference } from './signed-info.ts';

const MOST_CERTIFICATES = 10;
const CAP_NAMESPACES: readonly unknown[] = Object.values(NAMESPACES);

export const isAlert = (element: Element): boolean => element.localName === 'alert' && isCap(element);
const isCap = (element: Element): boolean => CAP_NAMESPACES.includes(element.namespaceURI);
const holdsCap = (element: Element): boolean => isCap(element) || elementsIn(element).some(holdsCap);

/** Throws `BrokenSignature` for a signature that is not intact. */
export function judgeEnveloped(xml: string, trusted: readonly X509Certificate[], at: number): SignatureReport {
  const { document, root } = parseDocument(xml);
  if (!isAlert(root)) throw new BrokenSignature('partial', 'the document is not a CAP alert');
  const [signature, ...others] = partsOf(root, 'Signature');
  if (!signature) return missingReport();
  if (others.length > 0) throw new BrokenSignature('partial', `the alert has ${others.length + 1} signatures, not one`);
  // Nothing signs the inside of a Signature, and a careless receiver might read it.
  if (holdsCap(signature)) throw new BrokenSignature('partial', 'it has CAP elements inside it, which nothing signs');

  const signedInfo = readSignedInfo(signature);
  const reference = wholeDocumentReference(signedInfo);
  const makers = signersAmong([...trusted, ...certificatesIn(signature)], signedInfo);
  root.removeChild(signature);
  checkDigest(document, 'the alert', reference);

  // The certificate in an alert is not signed either, so names and dates come from a trusted one wherever one fits.
  const known = makers.filter((each) => trusted.includes(each)).map((each) => signerOf(each, at));
  const signer = known.find(({ validity }) => validity === 'valid') ?? known[0] ?? signerOf(makers[0], at);
  const signed = `the alert was signed by ${signer.subject}`;
  const lapse = lapseOf(signer);
  const intact = { intact: true, trusted: false, signer } as const;
  if (known.length === 0) return { status: 'untrusted', ...intact, reason: `${signed}, who is not a trusted signer` };
  if (lapse !== undefined) return { status: 'expired', ...intact, reason: `${signed}, whose certificate ${lapse}` };
  return { status: 'trusted', ...intact, trusted: true, reason: signed };
}

function wholeDocumentReference({ references }: SignedInfo): SignedReference {
  const [reference] = references;
  if (references.length === 1 && reference?.uri === '' && reference.enveloped) return reference;
  throw new BrokenSignature('partial', 'it must cover the whole alert: one Reference, with URI="", that is enveloped');
}

function certificatesIn(signature: Element): X509Certificate[] {
  return partsOf(partsOf(signature, 'KeyInfo')[0], 'X509Data')
    .flatMap((data) => partsOf(data, 'X509Certificate'))
    .slice(0, MOST_CERTIFICATES)
    .flatMap((element) => recallCertificate(bytesIn(element)) ?? []);
}
