import { quote, type Level } from './finding.ts';
import type { CapVersion } from './model.ts';
import { isCapTime, repairTime } from './time.ts';
import { isSchemaUri, repairUri } from './uri.ts';
import type { XmlElement } from './xml.ts';

/** What a value reader may know of the document, and how it reports on the element being read. */
export interface ValueContext {
  readonly version: CapVersion;
  report(element: XmlElement, level: Level, code: string, message: string): void;
}

/** Checks an element's trimmed text, which is never empty. Gives the repaired value, or nothing to leave it out. */
export type ValueReader = (text: string, element: XmlElement, context: ValueContext) => string | undefined;

export const readText: ValueReader = (text) => text;

/** `notInThisVersion` are values of another CAP version, each with what it is read as. */
export function oneOf(allowed: readonly string[], notInThisVersion: Record<string, string> = {}): ValueReader {
  const meanings = [...allowed.map((value) => [value, value] as const), ...Object.entries(notInThisVersion)];
  return (text, element, context) => {
    const exact = allowed.indexOf(element.text);
    if (exact >= 0) return allowed[exact];

    const found = `${element.name} is ${quote(element.text)}`;
    const [spelling, meaning] = meanings.find(([value]) => value.toLowerCase() === text.trim().toLowerCase()) ?? [];
    if (spelling === undefined) {
      context.report(element, 'error', 'cap.value', `${found}; CAP ${context.version} allows ${allowed.join(', ')}`);
    } else if (allowed.includes(spelling)) {
      context.report(element, 'repairable', 'cap.value-spelling', `${found}; CAP spells it "${spelling}"`);
    } else {
      const message = `${found}, which CAP ${context.version} lacks; read as "${meaning ?? ''}" of CAP 1.2`;
      context.report(element, 'repairable', 'cap.value-version', message);
    }
    return meaning;
  };
}

/** An identifier or a sender. Commas and spaces would make a reference to the message ambiguous. */
export const readName: ValueReader = (text, element, context) => {
  const forbidden = /[\s,<&]/.exec(text);
  if (forbidden) {
    const message = `${element.name} ${quote(text)} holds ${quote(forbidden[0])}; CAP allows no space, comma, < or &`;
    context.report(element, 'error', 'cap.name', message);
  } else if (text !== element.text) {
    context.report(element, 'repairable', 'cap.name-padded', `${element.name} has whitespace round it; read without`);
  }
  return text;
};

export const readTime: ValueReader = (text, element, context) => {
  // The schemas before 1.2 use plain dateTime, in which libxml2 refuses whitespace.
  if (isCapTime(text) && (context.version === '1.2' || text === element.text)) return text;

  const found = `${element.name} is ${quote(element.text)}`;
  const repair = repairTime(text.trim());
  if ('time' in repair) {
    context.report(element, 'repairable', 'cap.time-format', `${found}; CAP writes that as ${repair.time}`);
    return repair.time;
  }
  if (repair.fault === 'no-zone') {
    context.report(element, 'error', 'cap.time-zone', `${found}, with no time zone; end it with an offset like -05:00`);
  } else {
    context.report(element, 'error', 'cap.time', `${found}; CAP needs a real time, as YYYY-MM-DDThh:mm:ss+hh:mm`);
  }
  return undefined;
};

const isLanguageTag = (text: string): boolean => text.length < 100 && /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i.test(text);

export const readLanguage: ValueReader = (text, element, context) => {
  if (isLanguageTag(text)) return text;
  const tag = text.trim().replaceAll('_', '-');
  if (isLanguageTag(tag)) {
    context.report(element, 'repairable', 'cap.language-format', `language is ${quote(text)}; read as ${tag}`);
    return tag;
  }
  context.report(element, 'error', 'cap.language', `language is ${quote(text)}; CAP needs a tag such as en-US`);
  return undefined;
};

/** A bad link is no reason to refuse a warning, so one that is past repair is left out, and quoted in the finding. */
export const readUri: ValueReader = (text, element, context) => {
  if (isSchemaUri(text)) return text;
  const repaired = repairUri(text);
  const outcome = repaired === undefined ? 'left out' : `read as ${quote(repaired)}`;
  context.report(element, 'repairable', 'cap.uri', `${element.name} is ${quote(text)}, which is no URI; ${outcome}`);
  return repaired;
};

// libxml2 refuses a number of more than 24 digits.
const fitsSchema = (number: string): boolean => number.length <= 24;

export const isDecimal = (text: string): boolean => fitsSchema(text) && /^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(text);

export const readSize: ValueReader = (text, element, context) => {
  if (fitsSchema(text) && /^[+-]?\d+$/.test(text)) return text;
  context.report(element, 'error', 'cap.number', `size is ${quote(text)}; CAP needs a whole number of bytes`);
  return undefined;
};

export const readFeet: ValueReader = (text, element, context) => {
  if (isDecimal(text)) return text;
  const message = `${element.name} is ${quote(text)}; CAP needs a number of feet above sea level`;
  context.report(element, context.version === '1.2' ? 'error' : 'warning', 'cap.number', message);
  return text;
};
