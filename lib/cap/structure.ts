import { quote, type FindingList, type Level } from './finding.ts';
import type { CapVersion } from './model.ts';
import { pathOf } from './paths.ts';
import { readReferences } from './references.ts';
import { ALERT_FIELDS, isSignature, NAMED_VALUE, NAMESPACES, type Field } from './schema.ts';
import { readCircle, readPolygon } from './shapes.ts';
import { isStrictUri } from './uri.ts';
import { readFeet, readLanguage, readText, readUri, type ValueContext, type ValueReader } from './values.ts';
import { trimXml, type XmlElement } from './xml.ts';

const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';
const PLAIN_TEXT: readonly ValueReader[] = [readText, readUri, readReferences, readPolygon, readCircle];

type Values = Record<string, unknown>;

/** Reads an `alert` element against its version's schema, and reports every way in which it departs from it. */
export function readStructure(root: XmlElement, version: CapVersion, findings: FindingList): Values {
  return new StructureReader(version, root.namespace, findings).readGroup(root, ALERT_FIELDS[version]);
}

class StructureReader implements ValueContext {
  readonly version: CapVersion;
  private readonly namespace: string;
  private readonly findings: FindingList;

  constructor(version: CapVersion, namespace: string, findings: FindingList) {
    this.version = version;
    this.namespace = namespace;
    this.findings = findings;
  }

  report(element: XmlElement, level: Level, code: string, message: string): void {
    this.findings.add(level, code, () => ({ message, path: pathOf(element), line: element.line }));
  }

  readGroup(group: XmlElement, fields: readonly Field[]): Values {
    this.checkAttributes(group);
    if (trimXml(group.text) !== '') {
      const message = `${group.name} holds the text ${quote(trimXml(group.text))}; it may hold only elements`;
      this.report(group, 'error', 'cap.stray-text', message);
    } else if (group.hasCdata) {
      this.report(group, 'repairable', 'cap.stray-text', `${group.name} holds a blank CDATA section; read without`);
    }

    const read: unknown[] = new Array(fields.length);
    let seen = 0;
    let reached = 0;
    let latest: XmlElement | undefined;
    for (const child of group.children ?? []) {
      if (!group.parent && isSignature(child)) {
        reached = fields.length;
        latest = child;
        continue;
      }
      const position = child.namespace === this.namespace ? positionOf(child.name, fields, reached) : -1;
      const field = fields[position];
      if (!field) {
        this.reportUnknown(child, fields);
        continue;
      }
      if (position >= reached) {
        reached = position;
        latest = child;
      } else {
        const message = `${child.name} comes after ${latest?.name ?? ''}; CAP puts it before`;
        this.report(child, 'repairable', 'cap.order', message);
      }

      const value = this.readField(child, field);
      if (field.repeats) {
        if (value === undefined) child.isLeftOut = true;
        else ((read[position] ??= []) as unknown[]).push(value);
      } else if (seen & (1 << position)) {
        this.reportRepeat(child, read[position], value);
        read[position] ??= value;
      } else {
        read[position] = value;
      }
      seen |= 1 << position;
    }
    return this.collect(group, fields, read, seen);
  }

  /** Puts what was read in the schema's order. `seen` has a bit for each field that had an element. */
  private collect(group: XmlElement, fields: readonly Field[], read: unknown[], seen: number): Values {
    // Most groups are these pairs, and a literal is much quicker to build than an object with computed keys.
    if (fields === NAMED_VALUE && seen === 0b11) return { valueName: read[0] ?? '', value: read[1] ?? '' };

    const values: Values = {};
    for (let position = 0; position < fields.length; position++) {
      const { name, required, repeats } = fields[position] as Field;
      const value = read[position] ?? (repeats ? [] : required ? '' : undefined);
      if (value !== undefined) values[name] = value;
      if (required && !(seen & (1 << position))) {
        this.findings.add('error', 'cap.missing', () => ({
          message: `${group.name} has no ${name}, which CAP ${this.version} requires`,
          path: `${pathOf(group)}/${name}`,
          line: group.line,
        }));
      }
    }
    return values;
  }

  private readField(element: XmlElement, field: Field): unknown {
    const { content } = field;
    if (typeof content !== 'function') return this.readGroup(element, content);

    this.checkAttributes(element);
    const inner = element.children?.[0];
    if (inner) {
      const message = `${element.name} holds the element ${quote(inner.name)}; it may hold only text (write < as &lt;)`;
      this.report(element, 'error', 'cap.markup', message);
      return undefined;
    }
    const text = trimXml(element.text);
    return text === '' ? this.readEmpty(element, field, content) : content(text, element, this);
  }

  private readEmpty(element: XmlElement, { name, required }: Field, reader: ValueReader): string | undefined {
    const schemaAllows =
      PLAIN_TEXT.includes(reader) ||
      (reader === readLanguage && element.text === '' && !element.hasCdata) ||
      (reader === readFeet && this.version !== '1.2');
    if (!required) {
      this.report(element, schemaAllows ? 'warning' : 'repairable', 'cap.empty', `${name} is empty; read as absent`);
      return undefined;
    }
    if (!schemaAllows) {
      this.report(element, 'error', 'cap.missing', `${name} is empty; CAP requires a value`);
      return undefined;
    }
    // An empty value is a common habit under a name that says "none". A pair without a name is judged by a rule.
    if (name !== 'value' && name !== 'valueName') this.report(element, 'warning', 'cap.empty', `${name} is empty`);
    return '';
  }

  private checkAttributes(element: XmlElement): void {
    for (const { name, namespace } of element.attributes) {
      if (namespace === SCHEMA_INSTANCE && /^(noNamespaceS|s)chemaLocation$/.test(name)) continue;
      const message = `${element.name} has the attribute ${quote(name)}; CAP has no attributes, so it is left out`;
      this.report(element, 'repairable', 'cap.attribute', message);
    }
    if (element.prefixes === element.parent?.prefixes) return;
    for (const declared of element.prefixes.declared.values()) {
      if (declared === this.namespace || isStrictUri(declared)) continue;
      const message = `${element.name} declares the namespace ${quote(declared)}, which is no URI; left out`;
      this.report(element, 'repairable', 'cap.attribute', message);
    }
  }

  private reportRepeat(element: XmlElement, first: unknown, again: unknown): void {
    if (first === again || first === undefined || again === undefined) {
      this.report(element, 'repairable', 'cap.repeated', `${element.name} is repeated; read once`);
    } else {
      const message = `${element.name} is given twice, with different values; CAP allows one`;
      this.report(element, 'error', 'cap.repeated', message);
    }
  }

  /** An extension can be left out. What looks like CAP cannot: it may be a misspelt instruction. */
  private reportUnknown(element: XmlElement, fields: readonly Field[]): void {
    const name = quote(element.name);
    const isField = fields.some((field) => field.name === element.name);
    if (element.namespace === this.namespace) {
      const message = `CAP ${this.version} has no element ${name} here; it allows ${fields.map((f) => f.name).join(', ')}`;
      this.report(element, 'error', 'cap.unknown-element', message);
    } else if (isField || element.namespace === '' || Object.values(NAMESPACES).includes(element.namespace)) {
      const message = `${name} is in the namespace ${quote(element.namespace)}; the alert is in ${this.namespace}`;
      this.report(element, 'error', 'cap.namespace', message);
    } else {
      const message = `${name}, of ${quote(element.namespace)}, is not part of CAP; left out`;
      this.report(element, 'repairable', 'cap.extension', message);
    }
  }
}

/** Searches from where the last element was found, since elements are nearly always in order. */
function positionOf(name: string, fields: readonly Field[], from: number): number {
  for (let position = from; position < fields.length; position++) {
    if ((fields[position] as Field).name === name) return position;
  }
  return fields.findIndex((field) => field.name === name);
}
