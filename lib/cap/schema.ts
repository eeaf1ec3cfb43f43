import * as model from './model.ts';
import type { CapVersion } from './model.ts';
import { readReferences } from './references.ts';
import { readCircle, readPolygon } from './shapes.ts';
import * as values from './values.ts';
import type { ValueReader } from './values.ts';
import type { XmlElement } from './xml.ts';

export const NAMESPACES: Record<CapVersion, string> = {
  '1.0': 'http://www.incident.com/cap/1.0',
  '1.1': 'urn:oasis:names:tc:emergency:cap:1.1',
  '1.2': 'urn:oasis:names:tc:emergency:cap:1.2',
};
export const SIGNATURE_NAMESPACE = 'http://www.w3.org/2000/09/xmldsig#';

export function isSignature({ name, namespace }: XmlElement): boolean {
  return name === 'Signature' && namespace === SIGNATURE_NAMESPACE;
}

/** One element of a sequence in the OASIS schema. The reader and the writer both follow these tables. */
export interface Field {
  name: string;
  required: boolean;
  repeats: boolean;
  /** Its elements, in order, or else the reader of its text. */
  content: readonly Field[] | ValueReader;
}

const field =
  (required: boolean, repeats: boolean) =>
  (name: string, content: Field['content'] = values.readText): Field => ({ name, required, repeats, content });
const one = field(true, false);
const optional = field(false, false);
const some = field(true, true);
const any = field(false, true);

export const NAMED_VALUE: readonly Field[] = [one('valueName'), one('value')];
export const NEW_IN_1_2: readonly string[] = ['Avoid', 'AllClear'];

/** A closed list of which this version lacks some values. Those still have one meaning. */
function oneOfExcept(all: readonly string[], lacking: readonly string[]): ValueReader {
  const allowed = all.filter((value) => !lacking.includes(value));
  return values.oneOf(allowed, Object.fromEntries(lacking.map((value) => [value, value])));
}

function alertFields(version: CapVersion): readonly Field[] {
  const is10 = version === '1.0';
  const since11 = (...fields: Field[]): Field[] => (is10 ? [] : fields);
  const namedValue = is10 ? values.readText : NAMED_VALUE;
  const certainty = is10
    ? values.oneOf(['Very Likely', ...model.CERTAINTIES.slice(1)], { Observed: 'Observed' })
    : values.oneOf(model.CERTAINTIES, { 'Very Likely': 'Likely' });

  const resource = [
    one('resourceDesc'),
    (version === '1.2' ? one : optional)('mimeType'),
    optional('size', values.readSize),
    optional('uri', values.readUri),
    ...since11(optional('derefUri')),
    optional('digest'),
  ];
  const area = [
    one('areaDesc'),
    any('polygon', readPolygon),
    any('circle', readCircle),
    any('geocode', namedValue),
    optional('altitude', values.readFeet),
    optional('ceiling', values.readFeet),
  ];
  const info = [
    optional('language', values.readLanguage),
    (is10 ? any : some)('category', oneOfExcept(model.CATEGORIES, is10 ? ['CBRNE'] : [])),
    one('event'),
    ...since11(any('responseType', oneOfExcept(model.RESPONSE_TYPES, version === '1.1' ? NEW_IN_1_2 : []))),
    one('urgency', values.oneOf(model.URGENCIES)),
    one('severity', values.oneOf(model.SEVERITIES)),
    one('certainty', certainty),
    optional('audience'),
    any('eventCode', namedValue),
    optional('effective', values.readTime),
    optional('onset', values.readTime),
    optional('expires', values.readTime),
    optional('senderName'),
    optional('headline'),
    optional('description'),
    optional('instruction'),
    optional('web', values.readUri),
    optional('contact'),
    any('parameter', namedValue),
    any('resource', resource),
    any('area', area),
  ];
  return [
    one('identifier', values.readName),
    one('sender', values.readName),
    one('sent', values.readTime),
    one('status', oneOfExcept(model.STATUSES, is10 ? ['Draft'] : [])),
    one('msgType', values.oneOf(model.MSG_TYPES)),
    ...(is10 ? [optional('password')] : []),
    optional('source'),
    (is10 ? optional : one)('scope', values.oneOf(model.SCOPES)),
    optional('restriction'),
    optional('addresses'),
    any('code'),
    optional('note'),
    optional('references', readReferences),
    optional('incidents'),
    any('info', info),
  ];
}

export const ALERT_FIELDS: Record<CapVersion, readonly Field[]> = {
  '1.0': alertFields('1.0'),
  '1.1': alertFields('1.1'),
  '1.2': alertFields('1.2'),
};

const REPEATING = new Set(
  'code info category responseType eventCode parameter resource area polygon circle geocode'.split(' '),
);

/** Whether paths give this element a position, as in `info[1]`. */
export function canRepeat(name: string): boolean {
  return REPEATING.has(name);
}
