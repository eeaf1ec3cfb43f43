import { decode } from './decode.ts';
import { FindingList, quote, Unreadable, type Finding, type Remark } from './finding.ts';
import { lineAt } from './lines.ts';
import type { Alert, CapVersion } from './model.ts';
import { lineOf, locate } from './paths.ts';
import { CAP_RULES, type Rule } from './rules.ts';
import { isSignature, NAMESPACES } from './schema.ts';
import { readStructure } from './structure.ts';
import { upgrade, type Alert10 } from './version-1.0.ts';
import { parseXml, trimXml, type XmlElement } from './xml.ts';

export const MAX_BYTES = 4 * 1024 * 1024;

export interface Report {
  /** Null where the document is not CAP. */
  version: CapVersion | null;
  /** No finding is an `error` or `repairable`. */
  valid: boolean;
  /** No finding is an `error`. */
  usable: boolean;
  findings: Finding[];
}

export interface UsableReading extends Report {
  usable: true;
  version: CapVersion;
  /** With every repair made. */
  alert: Alert;
  /** Whether the document has an enveloped XML signature. */
  signed: boolean;
}

export type Reading = UsableReading | (Report & { usable: false; alert?: undefined });

export interface ReadOptions {
  /** The charset that came with the bytes, as in an HTTP Content-Type. */
  charset?: string | undefined;
  /** Rules to apply beside CAP's own. */
  rules?: readonly Rule[];
}

export interface CapDocument {
  reading: Reading;
  /** For findings that are made later, by those who know more than the document says. */
  lineOf: (path: string) => number;
}

/** Reads CAP 1.0, 1.1 or 1.2, and collects every finding. Bad input never throws. */
export function readCap(input: Uint8Array | string, { charset, rules = [] }: ReadOptions = {}): CapDocument {
  const findings = new FindingList();
  let version: CapVersion | null = null;
  try {
    const root = parse(input, charset, findings);
    version = versionOf(root);
    const alert = readAlertElement(root, version, rules, findings);
    if (!findings.hasError) {
      const all = findings.toArray();
      const valid = all.every(({ level }) => level === 'warning');
      const signed = root.children?.some(isSignature) ?? false;
      const reading: Reading = { version, valid, usable: true, findings: all, alert, signed };
      return { reading, lineOf: (path) => lineOf(root, path) };
    }
  } catch (fault) {
    if (!(fault instanceof Unreadable)) throw fault;
    findings.add('error', fault.finding.code, () => fault.finding);
  }
  return { reading: { version, valid: false, usable: false, findings: findings.toArray() }, lineOf: () => 1 };
}

export function reportOf({ version, valid, usable, findings }: Report): Report {
  return { version, valid, usable, findings };
}

function parse(input: Uint8Array | string, charset: string | undefined, findings: FindingList): XmlElement {
  const size = typeof input === 'string' ? Buffer.byteLength(input) : input.byteLength;
  if (size > MAX_BYTES) {
    throw new Unreadable('xml.too-large', 1, `the document is larger than the limit of 4 MiB (${MAX_BYTES} bytes)`);
  }
  const text = typeof input === 'string' ? input.replace(/^\ufeff/, '') : decode(input, charset, findings);

  const start = text.search(/\S/);
  if (start < 0) throw new Unreadable('xml.malformed', 1, 'the document is empty');
  if (text[start] !== '<') {
    const kind = /[{[]/.test(text.charAt(start))
      ? 'looks like JSON'
      : `starts with ${quote(text.slice(start, start + 30))}`;
    throw new Unreadable('xml.malformed', 1, `the document is not XML: it ${kind}`);
  }
  const before = text.slice(0, start);
  const isAllowed = start === 0 || (trimXml(before) === '' && !/^<\?xml\s/.test(text.slice(start, start + 6)));
  if (isAllowed) return parseXml(text);

  const message = 'there is whitespace before the start of the XML, which must come first; read without';
  findings.add('repairable', 'xml.leading-space', () => ({ message, path: '/', line: 1 }));
  return parseXml(text.slice(start), lineAt(text, start) - 1);
}

const OTHER_DOCUMENTS = new Map([
  ['feed', 'an Atom feed'],
  ['entry', 'an Atom entry'],
  ['rss', 'an RSS feed'],
  ['EDXLDistribution', 'an EDXL-DE envelope'],
  ['Envelope', 'a SOAP envelope'],
  ['alerts', 'a list of alerts'],
  ['html', 'a web page'],
]);

function versionOf(root: XmlElement): CapVersion {
  if (root.name !== 'alert') {
    const kind = OTHER_DOCUMENTS.get(root.name) ?? `a document whose root is ${quote(root.name)}`;
    const count = countAlerts(root);
    const holding = count === 0 ? 'no alert in it' : `${count} inside; send each alert element by itself`;
    throw new Unreadable('cap.not-an-alert', root.line, `this is not a CAP alert but ${kind}, with ${holding}`);
  }
  for (const version of ['1.2', '1.1', '1.0'] as const) if (NAMESPACES[version] === root.namespace) return version;
  const found = root.namespace === '' ? 'no namespace' : `the namespace ${quote(root.namespace)}`;
  throw new Unreadable('cap.namespace', root.line, `alert has ${found}; CAP 1.2 has xmlns="${NAMESPACES['1.2']}"`);
}

function countAlerts(element: XmlElement): number {
  if (element.name === 'alert' && Object.values(NAMESPACES).includes(element.namespace)) return 1;
  return (element.children ?? []).reduce((count, child) => count + countAlerts(child), 0);
}

function readAlertElement(root: XmlElement, version: CapVersion, rules: readonly Rule[], findings: FindingList): Alert {
  // The tables give every required field a value, if only an empty one, so the values have the model's shape.
  const values: unknown = readStructure(root, version, findings);
  const faulty = new Set(findings.toArray().flatMap(({ level, path }) => (level === 'error' ? [path] : [])));
  const add = (remarks: Remark[]): void => {
    for (const { level, code, message, path } of remarks) {
      // What could not be read has its error already, and rules would only call it missing.
      if (faulty.has(path)) continue;
      findings.add(level, code, () => ({ message, ...locate(root, path) }));
    }
  };
  const { alert, remarks } = version === '1.0' ? upgrade(values as Alert10) : { alert: values as Alert, remarks: [] };
  add(remarks);
  for (const rule of CAP_RULES) add(rule(alert, version));
  for (const rule of rules) add(rule(alert, version));
  return alert;
}
