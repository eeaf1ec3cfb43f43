// The algorithms of XML Signature that we take, by their URIs.
import { quote } from '../finding.ts';
import type { Element } from './dom.ts';
import { BrokenSignature } from './report.ts';

export const ENVELOPED = 'http://www.w3.org/2000/09/xmldsig#enveloped-signature';
export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
export const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
export const RSA_SHA256 = 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256';
export const SHA256 = 'http://www.w3.org/2001/04/xmlenc#sha256';

export type Hash = 'sha256' | 'sha384' | 'sha512';

export const SIGNATURE_METHODS = new Map<string, Hash>([
  [RSA_SHA256, 'sha256'],
  ['http://www.w3.org/2001/04/xmldsig-more#rsa-sha384', 'sha384'],
  ['http://www.w3.org/2001/04/xmldsig-more#rsa-sha512', 'sha512'],
]);

export const DIGEST_METHODS = new Map<string, Hash>([
  [SHA256, 'sha256'],
  ['http://www.w3.org/2001/04/xmldsig-more#sha384', 'sha384'],
  ['http://www.w3.org/2001/04/xmlenc#sha512', 'sha512'],
]);

export const CANONICAL_FORMS = new Map([
  [EXCLUSIVE, { exclusive: true, comments: false }],
  [`${EXCLUSIVE}WithComments`, { exclusive: true, comments: true }],
  [INCLUSIVE, { exclusive: false, comments: false }],
  [`${INCLUSIVE}#WithComments`, { exclusive: false, comments: true }],
]);

/** What the `Algorithm` of an element stands for. Throws for one that is not among `allowed`. */
export function algorithmOf<Meaning>(element: Element, allowed: ReadonlyMap<string, Meaning>): Meaning {
  const uri = element.getAttribute('Algorithm');
  const meaning = allowed.get(uri);
  if (meaning !== undefined) return meaning;
  const found = `its ${element.localName} is ${quote(uri)}`;
  if (/(sha1|md5)$/.test(uri)) throw new BrokenSignature('weak', `${found}, which can be forged; use SHA-256`);
  throw new BrokenSignature('unsupported', `${found}, which is not accepted`);
}
