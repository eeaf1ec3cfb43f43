// The reconstructed WSDL, in the style that Apache Axis 1 defaults to. It is code so that bundles need no file.
import { NAMESPACES } from '../../cap/schema.ts';
import { escapeXml } from '../../cap/xml.ts';
import { SOAP_ENCODING } from '../soap/envelope.ts';
import { ALERT, sequenceType, typeDefinitions } from './cap-types.ts';
import { AUX_DATA_FIELDS, BEANS_NAMESPACE, METHODS, SERVICE_NAMESPACE, SERVICE_PATH } from './service.ts';
import type { Signature } from './service.ts';

/** Declares the prefixes that the names of types use. */
export const TYPE_PREFIXES = [
  `xmlns:impl="${SERVICE_NAMESPACE}"`,
  `xmlns:beans="${BEANS_NAMESPACE}"`,
  `xmlns:cap="${NAMESPACES['1.1']}"`,
  `xmlns:soapenc="${SOAP_ENCODING}"`,
  'xmlns:xsd="http://www.w3.org/2001/XMLSchema"',
].join(' ');

/** The WSDL of the NWEM service at an address. */
export function nwemWsdl(address = `http://127.0.0.1${SERVICE_PATH}`): string {
  const methods = Object.entries<Signature>(METHODS);
  const location = escapeXml(address).replaceAll('"', '&quot;');
  const definitions = block(
    'wsdl:definitions',
    `targetNamespace="${SERVICE_NAMESPACE}" ${TYPE_PREFIXES} xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/" ` +
      'xmlns:wsdlsoap="http://schemas.xmlsoap.org/wsdl/soap/"',
    [
      "<wsdl:documentation>A reconstruction of DM-OPEN's NWEM service, whose own WSDL is lost.</wsdl:documentation>",
      ...block('wsdl:types', '', schemas()),
      ...methods.flatMap(messages),
      ...block('wsdl:portType', 'name="NWEM"', methods.flatMap(operation)),
      ...block('wsdl:binding', 'name="NWEMSoapBinding" type="impl:NWEM"', [
        '<wsdlsoap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>',
        ...Object.keys(METHODS).flatMap(boundOperation),
      ]),
      ...block(
        'wsdl:service',
        'name="NWEMService"',
        block('wsdl:port', 'name="NWEM" binding="impl:NWEMSoapBinding"', [
          `<wsdlsoap:address location="${location}"/>`,
        ]),
      ),
    ],
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${definitions.join('\n')}\n`;
}

function block(name: string, attributes: string, lines: readonly string[]): string[] {
  return [`<${`${name} ${attributes}`.trim()}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

function schemas(): string[] {
  const text = (name: string): string => `<xsd:element name="${name}" type="xsd:string" nillable="true"/>`;
  return [
    ...block('xsd:schema', `targetNamespace="${NAMESPACES['1.1']}"`, typeDefinitions(ALERT)),
    ...block('xsd:schema', `targetNamespace="${BEANS_NAMESPACE}"`, [
      ...sequenceType('SimpleCOG', ['<xsd:element name="id" type="xsd:long"/>', text('name')]),
      ...sequenceType('CogGeoFipsCodeImpl', AUX_DATA_FIELDS.map(text)),
    ]),
    ...block('xsd:schema', `targetNamespace="${SERVICE_NAMESPACE}"`, [
      ...[SOAP_ENCODING, NAMESPACES['1.1'], BEANS_NAMESPACE].map((name) => `<xsd:import namespace="${name}"/>`),
      ...['cap:Alert', 'beans:SimpleCOG', 'beans:CogGeoFipsCodeImpl'].flatMap(arrayType),
    ]),
  ];
}

function arrayType(item: string): string[] {
  const attribute = `<xsd:attribute ref="soapenc:arrayType" wsdl:arrayType="${item}[]"/>`;
  const content = block('xsd:complexContent', '', block('xsd:restriction', 'base="soapenc:Array"', [attribute]));
  return block('xsd:complexType', `name="${item.replace(/.*:/, 'ArrayOf')}"`, content);
}

function messages([method, { parameters, returns }]: [string, Signature]): string[] {
  const part = ([name, type]: [string, string]): string => `<wsdl:part name="${name}" type="${type}"/>`;
  return [
    ...block('wsdl:message', `name="${method}Request"`, Object.entries(parameters).map(part)),
    ...block('wsdl:message', `name="${method}Response"`, returns ? [part([`${method}Return`, returns])] : []),
  ];
}

function operation([method]: [string, Signature]): string[] {
  return block('wsdl:operation', `name="${method}"`, [
    `<wsdl:input name="${method}Request" message="impl:${method}Request"/>`,
    `<wsdl:output name="${method}Response" message="impl:${method}Response"/>`,
  ]);
}

function boundOperation(method: string): string[] {
  const body = `<wsdlsoap:body use="encoded" encodingStyle="${SOAP_ENCODING}" namespace="${SERVICE_NAMESPACE}"/>`;
  return block('wsdl:operation', `name="${method}"`, [
    '<wsdlsoap:operation soapAction=""/>',
    ...block('wsdl:input', `name="${method}Request"`, [body]),
    ...block('wsdl:output', `name="${method}Response"`, [body]),
  ]);
}
