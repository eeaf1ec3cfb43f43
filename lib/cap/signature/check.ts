// The two checks that make a signature intact. xml-crypto's `checkSignature` is not used for them: it parses the text
// again with another parser, and its time grows with the square of the number of elements.
import { createHash, verify, type X509Certificate } from 'node:crypto';
import { canonicalize } from './canonical.ts';
import { keyWeakness } from './certificates.ts';
import type { Document, Element } from './dom.ts';
import { BrokenSignature } from './report.ts';
import type { SignedInfo, SignedReference } from './signed-info.ts';

/** Those of the candidates whose key made the signature. Throws if none did, or if that key is weak. */
export function signersAmong(
  candidates: readonly X509Certificate[],
  { element, form, hash, value }: SignedInfo,
): [X509Certificate, ...X509Certificate[]] {
  const signed = Buffer.from(canonicalize(element, form));
  const [first, ...others] = candidates.filter(
    ({ publicKey }) => publicKey.asymmetricKeyType === 'rsa' && verify(hash, signed, publicKey, value),
  );
  if (!first) throw new BrokenSignature('wrong-key', 'no certificate that came with it, or that is trusted, made it');
  const weakness = keyWeakness(first);
  if (weakness !== undefined) throw new BrokenSignature('weak', weakness);
  return [first, ...others];
}

/** Throws unless `content`, which `name` names, is what was signed. */
export function checkDigest(content: Document | Element, name: string, { form, hash, digest }: SignedReference): void {
  if (!createHash(hash).update(canonicalize(content, form)).digest().equals(digest)) {
    throw new BrokenSignature('altered', `${name} was changed after it was signed`);
  }
}
