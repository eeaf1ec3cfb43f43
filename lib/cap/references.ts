import { quote } from './finding.ts';
import type { Alert } from './model.ts';
import { parameterValues } from './named-values.ts';
import { instantOf, isCapTime, repairTime } from './time.ts';
import type { ValueReader } from './values.ts';

/** What identifies a message. */
export interface Reference {
  sender: string;
  identifier: string;
  sent: string;
}

export function formatReference({ sender, identifier, sent }: Reference): string {
  return `${sender},${identifier},${sent}`;
}

/** Equal for references to one message, whatever offset each gives its time in. */
export function identityOf({ sender, identifier, sent }: Reference): string {
  return `${sender},${identifier},${instantOf(sent)}`;
}

export function parseReference(entry: string): Reference | undefined {
  const [sender, identifier, time, ...rest] = entry.split(',');
  if (!sender || !identifier || !time || rest.length > 0) return undefined;
  if (isCapTime(time)) return { sender, identifier, sent: time };
  const repair = repairTime(time);
  return 'time' in repair ? { sender, identifier, sent: repair.time } : undefined;
}

// Some systems put a comma or a semicolon between references. Only the third field can end one: an identifier may
// look like a time too.
const ENTRY = /([^, ]+,[^, ]+,\d{4}-[^,; ]+)(?: ?[,;] ?| |$)|[^ ]+/g;

/** The entries of a list of references, whatever their form, forgiving spaces round their commas. */
export function referenceEntries(list = ''): string[] {
  const tidied = list.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  return Array.from(tidied.matchAll(ENTRY), ([whole, reference]) => reference ?? whole);
}

export function parseReferences(list: string | undefined): Reference[] {
  return referenceEntries(list).flatMap((entry) => parseReference(entry) ?? []);
}

/** Every message that this one names, once each: in `references`, and in the NWS's `expiredReferences` parameter. */
export function referencesOf(alert: Alert): Reference[] {
  const lists = [alert.references, ...alert.info.flatMap((info) => parameterValues(info, 'expiredReferences'))];
  return [...new Map(lists.flatMap(parseReferences).map((each) => [identityOf(each), each])).values()];
}

/** Whether the message acts on earlier ones. An Alert may cite others, but does nothing to them. */
export function followsOthers(alert: Pick<Alert, 'msgType'>): boolean {
  return ['Update', 'Cancel', 'Ack', 'Error'].includes(alert.msgType);
}

export const readReferences: ValueReader = (text, element, context) => {
  const written = text.split(/[ \t\r\n]+/);
  const isExact = (entry: string): boolean => /^[^,\s]+,[^,\s]+,[^,]{25}$/.test(entry) && isCapTime(entry.slice(-25));
  if (written.every(isExact)) return written.join(' ');

  const entries = referenceEntries(text).map((entry) => {
    const reference = parseReference(entry);
    return reference ? formatReference(reference) : entry;
  });
  const repaired = entries.join(' ');
  if (repaired !== written.join(' ')) {
    const message = `references has stray separators, or times in another form; read as ${quote(repaired)}`;
    context.report(element, 'repairable', 'cap.references-format', message);
  }
  // An entry that is still malformed is judged by a rule, since it matters more in a Cancel than in an Alert.
  return repaired === '' ? undefined : repaired;
};
