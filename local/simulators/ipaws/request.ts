// Opens a request: its logon header, and its WS-Security signature, which must cover the very Body that is served.
import type { X509Certificate } from 'node:crypto';
import type { Logon } from '../../../lib/adapters/ipaws/request.ts';
import { SERVICE, WS_SECURITY, WS_UTILITY, X509_TOKEN } from '../../../lib/adapters/ipaws/service.ts';
import { SOAP_ENVELOPE } from '../../../lib/adapters/soap/envelope.ts';
import { SIGNATURE_NAMESPACE } from '../../../lib/cap/schema.ts';
import { parseCertificate } from '../../../lib/cap/signature/certificates.ts';
import { checkDigest, signersAmong } from '../../../lib/cap/signature/check.ts';
import { parseDocument } from '../../../lib/cap/signature/document.ts';
import { bytesIn, childrenNamed, elementsIn, type Element } from '../../../lib/cap/signature/dom.ts';
import { BrokenSignature } from '../../../lib/cap/signature/report.ts';
import { readSignedInfo } from '../../../lib/cap/signature/signed-info.ts';
import { Fault } from './fault.ts';

const MOST_REFERENCES = 5;

export interface Call extends Logon {
  /** The one element in the Body. */
  content: Element;
  /** Whose key signed the Body. */
  certificate: X509Certificate;
}

/** Throws a Fault, or `BrokenSignature` for XML that cannot be parsed. */
export function openRequest(xml: string): Call {
  const { root } = parseDocument(xml);
  if (root.namespaceURI !== SOAP_ENVELOPE || root.localName !== 'Envelope') {
    throw new Fault('soap:Client', 'the request is not a SOAP 1.1 Envelope');
  }
  const body = only(root, SOAP_ENVELOPE, 'Body', 'soap:Client');
  const [content, ...more] = elementsIn(body);
  if (!content || more.length > 0) throw new Fault('soap:Client', 'the Body must hold one element');

  const header = only(root, SOAP_ENVELOPE, 'Header', 'wsse:InvalidSecurity');
  try {
    return { content, certificate: checkSecurity(header, body), ...readLogon(header) };
  } catch (fault) {
    if (!(fault instanceof BrokenSignature)) throw fault;
    throw new Fault('wsse:FailedCheck', `the envelope's signature is broken: ${fault.message}`);
  }
}

function checkSecurity(header: Element, body: Element): X509Certificate {
  const security = only(header, WS_SECURITY, 'Security', 'wsse:InvalidSecurity');
  const signature = only(security, SIGNATURE_NAMESPACE, 'Signature', 'wsse:InvalidSecurity');
  const certificate = tokenOf(security, signature);
  const signedInfo = readSignedInfo(signature);
  const { references } = signedInfo;
  if (references.length > MOST_REFERENCES) throw new BrokenSignature('too-complex', 'it covers too many parts');
  if (!references.some(({ uri }) => uri === uriOf(body)))
    throw new BrokenSignature('partial', 'it does not cover the Body');
  signersAmong([certificate], signedInfo);

  // Other clients may also sign a header or a timestamp.
  const parts = [body, ...elementsIn(header), ...elementsIn(security)];
  for (const reference of references) {
    const part = parts.find((each) => uriOf(each) === reference.uri);
    if (!part) throw new BrokenSignature('partial', 'it covers something that is neither the Body nor a header');
    checkDigest(part, `the ${part.localName}`, reference);
  }
  return certificate;
}

function tokenOf(security: Element, signature: Element): X509Certificate {
  const code = 'wsse:InvalidSecurity';
  const keyInfo = only(signature, SIGNATURE_NAMESPACE, 'KeyInfo', code);
  const pointer = only(only(keyInfo, WS_SECURITY, 'SecurityTokenReference', code), WS_SECURITY, 'Reference', code);
  const token = only(security, WS_SECURITY, 'BinarySecurityToken', code);
  const isMeant = uriOf(token) === pointer.getAttribute('URI') && token.getAttribute('ValueType') === X509_TOKEN;
  const certificate = isMeant && parseCertificate(bytesIn(token));
  if (!certificate)
    throw new Fault(code, 'KeyInfo must refer to a BinarySecurityToken that holds an X.509 certificate');
  return certificate;
}

function readLogon(header: Element): Logon {
  const code = 'wsse:FailedAuthentication';
  const logon = only(header, SERVICE, 'CAPHeaderTypeDef', code);
  const [user, cogId] = ['logonUser', 'logonCogId'].map((name) => only(logon, SERVICE, name, code).textContent.trim());
  if (!user || !/^\d{1,9}$/.test(cogId ?? ''))
    throw new Fault(code, 'the logon needs a user, and a number for the COG');
  return { user, cogId: Number(cogId) };
}

const uriOf = (element: Element): string => `#${element.getAttributeNS(WS_UTILITY, 'Id')}`;

export function only(parent: Element, namespace: string, name: string, code: Fault['code']): Element {
  const [child, ...others] = childrenNamed(parent, namespace, name);
  if (!child || others.length > 0) throw new Fault(code, `${parent.localName} must hold one ${name}, in ${namespace}`);
  return child;
}
