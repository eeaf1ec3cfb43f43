// The names that IPAWS-OPEN's CAP service uses on the wire: SOAP 1.1, document/literal.
import { MINUTE } from '../../cap/time.ts';

export const FEEDS_PATH = '/IPAWSOPEN_EAS_SERVICE/rest/';
export const SERVICE_PATH = '/IPAWS_CAPService/IPAWS';
export const SERVICE = 'http://gov.fema.ipaws.services/IPAWS_CAPService/';
export const REQUEST = 'http://gov.fema.ipaws.services/caprequest';
export const RESPONSE = 'http://gov.fema.ipaws.services/capresponse';

const WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-';
export const WS_SECURITY = `${WSS}wssecurity-secext-1.0.xsd`;
export const WS_UTILITY = `${WSS}wssecurity-utility-1.0.xsd`;
export const X509_TOKEN = `${WSS}x509-token-profile-1.0#X509v3`;
export const BASE64_ENCODING = `${WSS}soap-message-security-1.0#Base64Binary`;

/** IPAWS takes an alert only this close to its `sent`, before or after. */
export const SENT_WINDOW = 5 * MINUTE;

/** The element in the Body of each operation's request, and of its response. */
export const OPERATIONS = {
  postCAP: { request: 'postCAPRequestTypeDef', response: 'postCAPResponseTypeDef' },
  getRequest: { request: 'getRequestTypeDef', response: 'getResponseTypeDef' },
} as const;
export type Operation = keyof typeof OPERATIONS;

/** Copies of FEMA's WSDL disagree over this. */
export const ACTION_SCHEMES = ['http', 'https'] as const;
export type ActionScheme = (typeof ACTION_SCHEMES)[number];

export const soapAction = (operation: Operation, scheme: ActionScheme): string =>
  SERVICE.replace('http', scheme) + operation;

/** IPAWS takes a certificate only from the COG whose id is in its common name, as in `IPAWSOPEN120001`. */
export function namesCog(commonName: string, cogId: number): boolean {
  return commonName.match(/\d+/g)?.includes(String(cogId)) ?? false;
}

/** As a `system`, which a feed of IPAWS's shares with the destination. */
export const IPAWS = 'ipaws';
