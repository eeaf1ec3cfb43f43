// Reads what each method returns. A value that is missing or makes no sense throws, and is never given a default.
import { isCapTime } from '../../cap/time.ts';
import type { XmlElement } from '../../cap/xml.ts';
import { childrenOf, malformed, type Envelope } from '../soap/envelope.ts';
import { DmOpenError } from './error.ts';
import { ALERT_FIELD_NAMES, rebuildAlert } from './rebuild.ts';
import { AUX_DATA_FIELDS, COG_FIELDS, HCS_MODES, type AuxDataRow, type HcsMode, type SimpleCog } from './service.ts';

/** Milliseconds since 1970, for an xsd:dateTime that names its zone. */
export function parseDateTime(text: string): number | undefined {
  return isCapTime(text.replace(/(?<=:\d\d)\.\d+/, '').replace(/Z$/, '-00:00')) ? Date.parse(text) : undefined;
}

export function readText(reply: Envelope): string {
  const { content } = reply;
  const text = reply.textOf(childrenOf(content)[0] ?? content);
  if (text === undefined) throw malformed(content, `${content.name} holds no value`);
  return text;
}

function readAs<Value>(reply: Envelope, expected: string, parse: (text: string) => Value | undefined): Value {
  const text = readText(reply);
  const value = parse(text);
  if (value === undefined) throw malformed(reply.content, `it says "${text}", which is not ${expected}`);
  return value;
}

export function readTime(reply: Envelope): number {
  return readAs(reply, 'a time with a zone', parseDateTime);
}

export function readBoolean(reply: Envelope): boolean {
  return readAs(reply, 'true or false', (text) => (/^(true|false|1|0)$/i.test(text) ? /^[t1]/i.test(text) : undefined));
}

/** The instructions name the modes both as `Active` and as `Active Ops`. */
export function readMode(reply: Envelope): HcsMode {
  return readAs(reply, `one of the modes ${HCS_MODES.join(', ')}`, (text) =>
    HCS_MODES.find((mode) => new RegExp(`^${mode}([\\s_-]*Ops)?$`, 'i').test(text)),
  );
}

/** What postNWEM returns is not documented. Anything will do, except a plain `false`. */
export function readAcceptance(reply: Envelope): void {
  const result = reply.textOf(childrenOf(reply.content)[0]);
  if (result?.toLowerCase() === 'false') throw new DmOpenError('refused', 'the server answered "false"');
}

export function readCogs(message: Envelope, accessors = childrenOf(message.content)): SimpleCog[] {
  return structs(message, accessors, COG_FIELDS).map((cog) => {
    const id = message.fieldOf(cog, 'id') ?? '';
    if (!/^\d{1,15}$/.test(id)) throw malformed(cog, `a COG's id is "${id}", which is not a whole number`);
    return { id: Number(id), name: message.fieldOf(cog, 'name') ?? '' };
  });
}

export function readCog(reply: Envelope): SimpleCog {
  const [cog] = readCogs(reply);
  if (!cog) throw malformed(reply.content, 'it names no COG');
  return cog;
}

export function readAuxData(reply: Envelope): AuxDataRow[] {
  return structs(reply, childrenOf(reply.content), AUX_DATA_FIELDS).map((struct) => {
    // Rows of another shape must not pass for a COG that may warn nowhere.
    if (!childrenOf(struct).some(({ name }) => AUX_DATA_FIELDS.some((field) => field === name))) {
      throw malformed(struct, `a row has none of the fields ${AUX_DATA_FIELDS.join(', ')}`);
    }
    const row: AuxDataRow = {};
    for (const field of AUX_DATA_FIELDS) {
      const value = reply.fieldOf(struct, field);
      if (value !== undefined) row[field] = value;
    }
    return row;
  });
}

function structs(message: Envelope, accessors: readonly XmlElement[], fields: readonly string[]): XmlElement[] {
  return message.itemsOf(accessors, fields).flatMap((item) => message.resolve(item) ?? []);
}

export function readAlerts(reply: Envelope, maxCharacters: number): string[] {
  const alerts: string[] = [];
  let total = 0;
  for (const item of reply.itemsOf(childrenOf(reply.content), ALERT_FIELD_NAMES)) {
    const rebuilt = rebuildAlert(reply, item);
    if (!rebuilt) continue;
    total += Math.max(rebuilt.cost, rebuilt.xml.length);
    if (total > maxCharacters) {
      throw new DmOpenError('too-large', `the reply's alerts expand to more than the limit of ${maxCharacters} bytes`);
    }
    alerts.push(rebuilt.xml);
  }
  return alerts;
}

/** The header's name is not documented, so this is the first time in any header. */
export function readServerTime(reply: Envelope, headers = reply.headers): number | undefined {
  for (const header of headers) {
    const time = parseDateTime(reply.follow(header)?.text.trim() ?? '') ?? readServerTime(reply, childrenOf(header));
    if (time !== undefined) return time;
  }
  return undefined;
}
