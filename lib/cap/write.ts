import { convert, type WritableVersion } from './convert.ts';
import type { Change } from './finding.ts';
import type { Alert } from './model.ts';
import { ALERT_FIELDS, NAMESPACES, type Field } from './schema.ts';
import { escapeXml } from './xml.ts';

export interface Written {
  /** A whole document, to be saved as UTF-8. It has no signature. */
  xml: string;
  /** The alert that `xml` holds. */
  alert: Alert;
  /** What the version could not say. */
  changes: Change[];
}

export const SIGNATURE_DROPPED: Change = {
  code: 'cap.signature-dropped',
  message: 'the signature is left out, since the document has been written anew',
};

/** Writes an alert as CAP 1.2, or 1.1. Throws a RangeError if a text holds a character that XML cannot. */
export function writeAlert(original: Alert, version: WritableVersion = '1.2'): Written {
  const { alert, changes } = convert(original, version);
  const body = writeFields(alert, ALERT_FIELDS[version], '  ');
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n<alert xmlns="${NAMESPACES[version]}">\n${body}</alert>\n`;
  return { xml, alert, changes };
}

function writeFields(group: object, fields: readonly Field[], indent: string): string {
  let xml = '';
  for (const { name, content } of fields) {
    const value = (group as Record<string, unknown>)[name];
    for (const each of value === undefined ? [] : Array.isArray(value) ? (value as unknown[]) : [value]) {
      const inner =
        typeof content === 'function'
          ? escapeXml(each as string)
          : `\n${writeFields(each as object, content, `${indent}  `)}${indent}`;
      xml += `${indent}<${name}>${inner}</${name}>\n`;
    }
  }
  return xml;
}
