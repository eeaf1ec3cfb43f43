// Reads a Signature element, strictly: whatever is not understood is refused, never passed over.
import { SIGNATURE_NAMESPACE } from '../schema.ts';
import {
  algorithmOf,
  CANONICAL_FORMS,
  DIGEST_METHODS,
  ENVELOPED,
  EXCLUSIVE,
  SIGNATURE_METHODS,
  type Hash,
} from './algorithms.ts';
import { PLAIN_INCLUSIVE, type CanonicalForm } from './canonical.ts';
import { bytesIn, childrenNamed, elementsIn, type Element } from './dom.ts';
import { BrokenSignature } from './report.ts';

const MOST_PREFIXES = 64;

export interface SignedInfo {
  element: Element;
  form: CanonicalForm;
  hash: Hash;
  references: SignedReference[];
  /** The signature over `element`. */
  value: Buffer;
}

export interface SignedReference {
  /** Empty for the whole document; nothing where the attribute is absent. */
  uri: string | undefined;
  /** Whether the signature is taken out of what it covers. */
  enveloped: boolean;
  form: CanonicalForm;
  hash: Hash;
  digest: Buffer;
}

export function readSignedInfo(signature: Element): SignedInfo {
  requireShape(signature, /^SignedInfo SignatureValue( KeyInfo)?( Object)*$/);
  const element = partOf(signature, 'SignedInfo');
  requireShape(element, /^CanonicalizationMethod SignatureMethod( Reference)+$/);
  return {
    element,
    form: readForm(partOf(element, 'CanonicalizationMethod')),
    hash: algorithmOf(partOf(element, 'SignatureMethod'), SIGNATURE_METHODS),
    references: partsOf(element, 'Reference').map(readReference),
    value: bytesIn(partOf(signature, 'SignatureValue')),
  };
}

function readReference(reference: Element): SignedReference {
  requireShape(reference, /^(Transforms )?DigestMethod DigestValue$/);
  const [list] = partsOf(reference, 'Transforms');
  if (list) requireShape(list, /^Transform( Transform)*$/);
  const transforms = elementsIn(list);
  const enveloped = transforms[0]?.getAttribute('Algorithm') === ENVELOPED;
  const [form = PLAIN_INCLUSIVE, ...further] = transforms.slice(enveloped ? 1 : 0).map(readForm);
  if (further.length > 0) throw new BrokenSignature('unsupported', 'it canonicalises more than once');
  return {
    uri: reference.hasAttribute('URI') ? reference.getAttribute('URI') : undefined,
    enveloped,
    // A reference within the document leaves out comments, whatever its transform says.
    form: { ...form, comments: false },
    hash: algorithmOf(partOf(reference, 'DigestMethod'), DIGEST_METHODS),
    digest: bytesIn(partOf(reference, 'DigestValue')),
  };
}

function readForm(method: Element): CanonicalForm {
  const form = algorithmOf(method, CANONICAL_FORMS);
  const [list] = form.exclusive ? childrenNamed(method, EXCLUSIVE, 'InclusiveNamespaces') : [];
  const prefixes = list?.getAttribute('PrefixList').match(/\S+/g) ?? [];
  if (elementsIn(method).length > (list ? 1 : 0) || prefixes.length > MOST_PREFIXES) {
    throw new BrokenSignature('unsupported', `its ${method.localName} has parameters that are not accepted`);
  }
  return { ...form, prefixes };
}

function requireShape(element: Element, shape: RegExp): void {
  const names = elementsIn(element).map((child) =>
    child.namespaceURI === SIGNATURE_NAMESPACE ? child.localName : '?',
  );
  if (!shape.test(names.join(' '))) throw misshapen(element);
}

export const partsOf = (parent: Element | undefined, name: string): Element[] =>
  childrenNamed(parent, SIGNATURE_NAMESPACE, name);

function partOf(parent: Element, name: string): Element {
  const [part] = partsOf(parent, name);
  if (!part) throw misshapen(parent);
  return part;
}

const misshapen = ({ localName }: Element): BrokenSignature =>
  new BrokenSignature('malformed', `its ${localName} does not hold the elements that XML Signature calls for`);
