// CAP 1.1 as named schema types. The names are those of the classes that Axis generated from the lost WSDL.
import * as model from '../../cap/model.ts';
import { ALERT_FIELDS, NEW_IN_1_2, type Field } from '../../cap/schema.ts';
import { readLanguage, readSize, readTime, readUri, type ValueReader } from '../../cap/values.ts';

export const ALERT: Field = { name: 'alert', required: true, repeats: false, content: ALERT_FIELDS['1.1'] };

const ENUMERATIONS = new Map<string, readonly string[]>([
  ['status', model.STATUSES],
  ['msgType', model.MSG_TYPES],
  ['scope', model.SCOPES],
  ['category', model.CATEGORIES],
  ['responseType', model.RESPONSE_TYPES.filter((value) => !NEW_IN_1_2.includes(value))],
  ['urgency', model.URGENCIES],
  ['severity', model.SEVERITIES],
  ['certainty', model.CERTAINTIES],
]);

const BUILT_IN = new Map<ValueReader, string>([
  [readTime, 'xsd:dateTime'],
  [readLanguage, 'xsd:language'],
  [readUri, 'xsd:anyURI'],
  [readSize, 'xsd:integer'],
]);

const typeName = (element: string): string => element.charAt(0).toUpperCase() + element.slice(1);

/** A field's type, such as `xsd:dateTime` or `cap:Info`. */
export function typeOf({ name, content }: Field): string {
  if (typeof content !== 'function' || ENUMERATIONS.has(name)) return `cap:${typeName(name)}`;
  return BUILT_IN.get(content) ?? 'xsd:string';
}

/** The lines of XML Schema that define a field's type, and the types of all that it holds. */
export function typeDefinitions(field: Field): string[] {
  const values = ENUMERATIONS.get(field.name);
  if (values) {
    return [
      `<xsd:simpleType name="${typeName(field.name)}">`,
      '  <xsd:restriction base="xsd:string">',
      ...values.map((value) => `    <xsd:enumeration value="${value}"/>`),
      '  </xsd:restriction>',
      '</xsd:simpleType>',
    ];
  }
  if (typeof field.content === 'function') return [];
  return [
    ...sequenceType(typeName(field.name), field.content.map(declaration)),
    ...field.content.flatMap(typeDefinitions),
  ];
}

export function sequenceType(name: string, elements: readonly string[]): string[] {
  return [
    `<xsd:complexType name="${name}">`,
    '  <xsd:sequence>',
    ...elements.map((element) => `    ${element}`),
    '  </xsd:sequence>',
    '</xsd:complexType>',
  ];
}

function declaration(field: Field): string {
  const occurs = `${field.required ? '' : ' minOccurs="0"'}${field.repeats ? ' maxOccurs="unbounded"' : ''}`;
  return `<xsd:element name="${field.name}" type="${typeOf(field)}"${occurs}/>`;
}
