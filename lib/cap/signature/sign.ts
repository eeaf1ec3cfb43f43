import { ExclusiveCanonicalization, SignedXml } from 'xml-crypto';
import { ENVELOPED, EXCLUSIVE, RSA_SHA256, SHA256 } from './algorithms.ts';
import { byPrefix, standalone } from './canonical.ts';
import { openCredentials, type Credentials, type SigningKey } from './credentials.ts';
import { parseDocument, type ParsedDocument } from './document.ts';
import type { Document } from './dom.ts';
import { isAlert } from './enveloped.ts';
import { BrokenSignature } from './report.ts';
import { partsOf } from './signed-info.ts';

/**
 * Adds an enveloped signature as an alert's last child, and changes no other character. The same alert and key always
 * give the same text. Throws a RangeError for bad credentials, or a document that is not an unsigned alert.
 */
export function signAlert(xml: string, credentials: Credentials): string {
  const key = openCredentials(credentials);
  const { document, root, end } = parseToSign(xml);
  if (!isAlert(root) || !root.firstChild) throw new RangeError('the document is not a CAP alert');
  if (partsOf(root, 'Signature').length > 0) throw new RangeError('the alert is signed already');

  const keyInfo = `<X509Data><X509Certificate>${key.certificate.raw.toString('base64')}</X509Certificate></X509Data>`;
  const endTag = xml.lastIndexOf('</', end - 1);
  return xml.slice(0, endTag) + signatureOver(document, key, keyInfo) + xml.slice(endTag);
}

export function parseToSign(xml: string): ParsedDocument {
  try {
    return parseDocument(xml);
  } catch (cause) {
    throw cause instanceof BrokenSignature ? new RangeError(cause.message, { cause }) : cause;
  }
}

class SortedExclusive extends ExclusiveCanonicalization {
  override nsCompare = byPrefix;
}

/**
 * A Signature element with the algorithms that IPAWS uses. It is enveloped in the document, unless `partPath` gives
 * the XPath of an element with a `wsu:Id` to cover instead.
 */
export function signatureOver(document: Document, key: SigningKey, keyInfo: string, partPath?: string): string {
  const signer = new SignedXml({
    privateKey: key.privateKey,
    signatureAlgorithm: RSA_SHA256,
    canonicalizationAlgorithm: EXCLUSIVE,
    idMode: 'wssecurity',
    getKeyInfoContent: () => keyInfo,
  });
  signer.CanonicalizationAlgorithms[EXCLUSIVE] = SortedExclusive;
  signer.addReference({
    digestAlgorithm: SHA256,
    ...(partPath === undefined
      ? { xpath: '/*', isEmptyUri: true, transforms: [ENVELOPED, EXCLUSIVE] }
      : { xpath: partPath, transforms: [EXCLUSIVE] }),
  });
  signer.computeSignature(protectLineSeparators(standalone(document)));
  return signer.getSignatureXml();
}

/** xml-crypto reads U+0085 and U+2028 as newlines unless they are references. Canonical XML has no CDATA to mind. */
function protectLineSeparators(canonical: string): string {
  return canonical.replace(/<\?[^]*?\?>|[\u0085\u2028]/g, (found) => {
    if (found.length === 1) return `&#${found.charCodeAt(0)};`;
    if (/[\u0085\u2028]/.test(found)) throw new RangeError('a processing instruction holds U+0085 or U+2028');
    return found;
  });
}
