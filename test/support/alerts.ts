// Alerts for tests: one good alert, of which each test changes the one thing that it is about.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Alert, Info } from '../../lib/cap/model.ts';
import { formatReference } from '../../lib/cap/references.ts';
import { formatTime, instantOf, MINUTE, offsetMinutesOf } from '../../lib/cap/time.ts';
import { readAlert, writeAlert, type Profile } from '../../lib/index.ts';

export const SAMPLE = readFileSync(new URL('../../events/evacuation.xml', import.meta.url), 'utf8');
const sample = readAlert(SAMPLE).alert!;

export const pair = (valueName: string, value: string) => ({ valueName, value });

export const anArea = (...sameCodes: string[]) => ({
  areaDesc: `Area of ${sameCodes[0] ?? 'no code'}`,
  polygon: [],
  circle: [],
  geocode: sameCodes.map((code) => pair('SAME', code)),
});

export type AlertOptions = Partial<Omit<Alert, 'info'>> & {
  /** Changes to the one info, or to each of several. */
  info?: Partial<Info> | Partial<Info>[];
  /** Minutes from sent to expires. */
  lasts?: number;
};

/** A valid Actual EVI for Daviess County, sent now, with an identifier of its own. */
export function anAlert({ info = {}, lasts = 60, ...fields }: AlertOptions = {}): Alert {
  const sent = fields.sent ?? formatTime(Date.now(), -300);
  const expires = formatTime(instantOf(sent) + lasts * MINUTE, offsetMinutesOf(sent));
  const infos = [info].flat().map((changes) => ({ ...sample.info[0], expires, ...changes }));
  // Through JSON, so that a field set to undefined is absent.
  return JSON.parse(JSON.stringify({ ...sample, identifier: randomUUID(), sent, ...fields, info: infos }));
}

export const referencing = (...earlier: Alert[]) => earlier.map(formatReference).join(' ');

/** Lasts longer than the default, so that its EAS header is not that of the alert which it updates. */
export const anUpdate = (earlier: Alert | Alert[], options: AlertOptions = {}) =>
  anAlert({ msgType: 'Update', references: referencing(...[earlier].flat()), lasts: 120, ...options });

export const aCancel = (earlier: Alert | Alert[], options: AlertOptions = {}) =>
  anAlert({ msgType: 'Cancel', references: referencing(...[earlier].flat()), info: [], ...options });

export const xmlOf = (alert: Alert) => writeAlert(alert).xml;

/** Each finding as "level code". */
export function findingsOf(input: Alert | string | Uint8Array, profile?: Profile) {
  const document = typeof input === 'string' || input instanceof Uint8Array ? input : xmlOf(input);
  return readAlert(document, { profile }).findings.map(({ level, code }) => `${level} ${code}`);
}

/** The sample with one piece of its text replaced. Fails if the piece is not there. */
export function sampleWith(piece: string | RegExp, replacement: string, xml = SAMPLE) {
  const changed = xml.replace(piece, replacement);
  if (changed === xml) throw new Error(`the sample has no ${piece}`);
  return changed;
}
