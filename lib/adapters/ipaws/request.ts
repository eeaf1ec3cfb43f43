// Writes a request: the logon header, and a WS-Security signature over the Body.
import { NAMESPACES } from '../../cap/schema.ts';
import { openCredentials, type Credentials } from '../../cap/signature/credentials.ts';
import { parseToSign, signAlert, signatureOver } from '../../cap/signature/sign.ts';
import { escapeXml } from '../../cap/xml.ts';
import { SOAP_ENVELOPE } from '../soap/envelope.ts';
import {
  BASE64_ENCODING,
  OPERATIONS,
  REQUEST,
  SERVICE,
  WS_SECURITY,
  WS_UTILITY,
  X509_TOKEN,
  type Operation,
} from './service.ts';

export interface Logon {
  cogId: number;
  user: string;
}

/** The alert element of a CAP 1.2 document, signed. Throws a RangeError for any other document. */
export function signedAlertElement(cap: string, credentials: Credentials): string {
  const { root, start, end } = parseToSign(cap);
  if (root.namespaceURI !== NAMESPACES['1.2']) throw new RangeError('IPAWS takes only CAP 1.2');
  return signAlert(cap.slice(start, end), credentials);
}

export function question(api: string, operation: string): string {
  const field = (name: string, value: string): string => `<req:${name} xmlns:req="${REQUEST}">${value}</req:${name}>`;
  return field('requestAPI', api) + field('requestOperation', operation);
}

/** It has no timestamp and no random id, so a request that is sent again has the same bytes. */
export function signedEnvelope(operation: Operation, content: string, logon: Logon, credentials: Credentials): string {
  const key = openCredentials(credentials);
  const name = `svc:${OPERATIONS[operation].request}`;
  // No default namespace is declared round the content, where an alert would inherit it.
  const envelope = (security: string): string =>
    `<soap:Envelope xmlns:soap="${SOAP_ENVELOPE}" xmlns:svc="${SERVICE}" xmlns:wsu="${WS_UTILITY}"><soap:Header>` +
    `<wsse:Security xmlns:wsse="${WS_SECURITY}" soap:mustUnderstand="1">${security}</wsse:Security>` +
    `<svc:CAPHeaderTypeDef><svc:logonUser>${escapeXml(logon.user)}</svc:logonUser>` +
    `<svc:logonCogId>${logon.cogId}</svc:logonCogId></svc:CAPHeaderTypeDef></soap:Header>` +
    `<soap:Body wsu:Id="body"><${name}>${content}</${name}></soap:Body></soap:Envelope>`;

  const token =
    `<wsse:BinarySecurityToken wsu:Id="token" ValueType="${X509_TOKEN}" EncodingType="${BASE64_ENCODING}">` +
    `${key.certificate.raw.toString('base64')}</wsse:BinarySecurityToken>`;
  const keyInfo =
    `<wsse:SecurityTokenReference xmlns:wsse="${WS_SECURITY}">` +
    `<wsse:Reference URI="#token" ValueType="${X509_TOKEN}"/></wsse:SecurityTokenReference>`;
  const signature = signatureOver(parseToSign(envelope('')).document, key, keyInfo, '/*/*[local-name()="Body"]');
  return `<?xml version="1.0" encoding="UTF-8"?>\n${envelope(token + signature)}`;
}
