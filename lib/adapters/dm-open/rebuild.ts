// Turns an alert inside a SOAP message back into a CAP 1.1 document. Nothing is validated, so whatever is wrong with
// one alert shows when that alert is read, and touches no other.
import { MAX_BYTES } from '../../cap/read.ts';
import { ALERT_FIELDS, NAMESPACES, type Field } from '../../cap/schema.ts';
import { readTime } from '../../cap/values.ts';
import { escapeXml, MAX_DEPTH, trimXml, type XmlElement } from '../../cap/xml.ts';
import { lostPart } from '../soap/characters.ts';
import { childrenOf, isEncodedArray, isNil, type Envelope } from '../soap/envelope.ts';
import { ALERT } from './cap-types.ts';

export const ALERT_FIELD_NAMES: readonly string[] = ALERT_FIELDS['1.1'].map(({ name }) => name);

/** What looking at an element counts for, in characters: a nil one writes nothing, but still takes time. */
const COST_OF_A_VISIT = 8;

export interface Rebuilt {
  xml: string;
  /** About the characters that were written. References can make this far more than the message's own size. */
  cost: number;
}

/** Nothing for a nil alert. */
export function rebuildAlert(envelope: Envelope, accessor: XmlElement): Rebuilt | undefined {
  const value = envelope.follow(accessor);
  if (value && isNil(value)) return undefined;
  const [first, second] = childrenOf(value);
  const writer = new AlertWriter(envelope);
  const content = writer.content(first?.name === 'alert' && !second ? first : accessor, ALERT);
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n<alert xmlns="${NAMESPACES['1.1']}">${content}</alert>\n`;
  return { xml, cost: writer.cost };
}

class AlertWriter {
  cost = 0;
  private readonly envelope: Envelope;
  private readonly ancestors: XmlElement[] = [];

  constructor(envelope: Envelope) {
    this.envelope = envelope;
  }

  /** `field` is absent for an element that CAP does not have. */
  content(accessor: XmlElement, field: Field | undefined): string {
    const value = this.envelope.follow(accessor);
    if (!value) return lostPart('a reference to a value that is not in the message');
    if (this.ancestors.includes(value)) return lostPart('a value that holds itself');
    if (this.ancestors.length >= MAX_DEPTH - 2) return lostPart('values that are nested too deeply');
    this.cost += value.text.length;
    if (!value.children) return escapeXml(field?.content === readTime ? inCapForm(value.text) : value.text);

    const fields = typeof field?.content === 'object' ? field.content : [];
    this.ancestors.push(value);
    const indent = `\n${'  '.repeat(this.ancestors.length)}`;
    let xml = escapeXml(trimXml(value.text));
    for (const member of this.members(value.children, fields)) {
      if (this.cost > MAX_BYTES) break;
      xml += indent + this.element(member);
    }
    if (this.cost > MAX_BYTES) xml += lostPart('more than an alert may hold');
    this.ancestors.pop();
    return xml + indent.slice(0, -2);
  }

  private element({ accessor, field }: Member): string {
    const name = field?.name ?? accessor.name;
    // An extension, such as a signature, keeps its namespace.
    const namespace = field || accessor.namespace === '' ? '' : escapeXml(accessor.namespace).replaceAll('"', '&quot;');
    this.cost += 2 * name.length + namespace.length;
    return `<${name}${namespace && ` xmlns="${namespace}"`}>${this.content(accessor, field)}</${name}>`;
  }

  /** In CAP's order, since SOAP encoding gives a struct's members none. */
  private members(children: readonly XmlElement[], fields: readonly Field[]): Member[] {
    const members: Member[] = [];
    for (const child of children) {
      if (this.cost > MAX_BYTES) break;
      const field = fields.find(({ name }) => name === child.name);
      const value = this.envelope.follow(child);
      const accessors = field?.repeats && value && isEncodedArray(value) ? childrenOf(value) : [child];
      this.cost += COST_OF_A_VISIT * Math.max(1, accessors.length);
      for (const accessor of accessors) {
        if (!isNil(this.envelope.follow(accessor) ?? accessor)) members.push({ accessor, field });
      }
    }
    const place = ({ field }: Member): number => (field ? fields.indexOf(field) : fields.length);
    return members.sort((a, b) => place(a) - place(b));
  }
}

interface Member {
  accessor: XmlElement;
  field: Field | undefined;
}

/** Axis writes every time as `2026-04-12T19:05:00.000Z`. One with a real fraction is left for the reader to report. */
function inCapForm(time: string): string {
  const [, clock, zone] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.0+)?(Z|[+-]\d\d:\d\d)$/.exec(trimXml(time)) ?? [];
  return clock && zone ? clock + zone.replace('Z', '-00:00') : time;
}
