// Writes replies in the rpc/encoded style of the WSDL, with each value inline and typed.
import { typeOf } from '../../../lib/adapters/dm-open/cap-types.ts';
import { AUX_DATA_FIELDS, METHODS } from '../../../lib/adapters/dm-open/service.ts';
import type { AuxDataRow, Method, Signature, SimpleCog } from '../../../lib/adapters/dm-open/service.ts';
import { TYPE_PREFIXES } from '../../../lib/adapters/dm-open/wsdl.ts';
import { SOAP_ENCODING, SOAP_ENVELOPE } from '../../../lib/adapters/soap/envelope.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import { ALERT_FIELDS, type Field } from '../../../lib/cap/schema.ts';
import { escapeXml } from '../../../lib/cap/xml.ts';
import type { Fault } from './fault.ts';

/** The XML inside a value's element, or an array's items. Nothing is nil. */
export type Content = string | { itemType: string; items: string[] } | undefined;

export function writeResponse(method: Method, content: Content, serverTime: number): string {
  const { returns }: Signature = METHODS[method];
  const result = returns === undefined ? '' : value(`${method}Return`, returns, content);
  const name = `impl:${method}Response`;
  return envelope(`<${name} soapenv:encodingStyle="${SOAP_ENCODING}">${result}</${name}>`, serverTime);
}

export function writeFault({ code, message }: Fault, serverTime: number): string {
  const fault = `<faultcode>soapenv:${code}</faultcode><faultstring>${escapeXml(message)}</faultstring>`;
  return envelope(`<soapenv:Fault>${fault}</soapenv:Fault>`, serverTime);
}

function envelope(body: string, serverTime: number): string {
  return (
    '<?xml version="1.0" encoding="UTF-8"?>\n' +
    `<soapenv:Envelope xmlns:soapenv="${SOAP_ENVELOPE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ${TYPE_PREFIXES}>` +
    `<soapenv:Header>${value('impl:serverTime', 'xsd:dateTime', new Date(serverTime).toISOString())}</soapenv:Header>` +
    `<soapenv:Body>${body}</soapenv:Body></soapenv:Envelope>\n`
  );
}

function value(name: string, type: string, content: Content): string {
  if (content === undefined) return `<${name} xsi:type="${type}" xsi:nil="true"/>`;
  if (typeof content === 'string') return `<${name} xsi:type="${type}">${content}</${name}>`;
  const { itemType, items } = content;
  const inner = items.map((item) => value('item', itemType, item)).join('');
  return `<${name} xsi:type="soapenc:Array" soapenc:arrayType="${itemType}[${items.length}]">${inner}</${name}>`;
}

export function cogContent({ id, name }: SimpleCog): string {
  return value('id', 'xsd:long', String(id)) + value('name', 'xsd:string', escapeXml(name));
}

export function rowContent(row: AuxDataRow): string {
  return AUX_DATA_FIELDS.map((name) => value(name, 'xsd:string', row[name] && escapeXml(row[name]))).join('');
}

export function alertContent(alert: Alert): string {
  return structContent(alert, ALERT_FIELDS['1.1']);
}

function structContent(group: object, fields: readonly Field[]): string {
  const members = fields.flatMap((field) => {
    const { name, content } = field;
    return [(group as Record<string, unknown>)[name] ?? []].flat().map((each: unknown) => {
      const inner = typeof content === 'function' ? escapeXml(each as string) : structContent(each as object, content);
      return value(name, typeOf(field), inner);
    });
  });
  return members.join('');
}
