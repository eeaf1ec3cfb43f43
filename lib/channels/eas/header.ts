import { DAY, HOUR, MINUTE } from '../../cap/time.ts';
import type { Originator } from './parameters.ts';

export const MAX_LOCATIONS = 31;
const MAX_PURGE_MINUTES = 99 * 60 + 30;
export const UNKNOWN_STATION = 'LLLLLLLL';

/** What a SAME header says, apart from who sends it. */
export interface HeaderFields {
  originator: Originator;
  event: string;
  locations: readonly string[];
  purgeMinutes: number;
  sentAt: number;
}

/** Rounds a duration up to one that a header can hold: quarter hours to the first hour, then half hours. */
export function purgeMinutesFor(milliseconds: number): number {
  const step = milliseconds <= HOUR ? 15 : 30;
  return Math.min(Math.ceil(milliseconds / MINUTE / step) * step, MAX_PURGE_MINUTES);
}

/** Up to eight printable characters. A plus sign would be taken for a separator; a dash is sent as a slash. */
export const STATION_ID = /^[ -*,-~]{1,8}$/;
export const STATION_ID_RULE = 'a station id is 1 to 8 ASCII characters, without +';

const pad = (number: number, width: number): string => String(number).padStart(width, '0');

/** `ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-` */
export function sameHeader(fields: HeaderFields, stationId: string): string {
  if (!STATION_ID.test(stationId)) throw new RangeError(`${JSON.stringify(stationId)}: ${STATION_ID_RULE}`);
  const { originator, event, locations, purgeMinutes, sentAt } = fields;
  const sent = new Date(sentAt);
  const dayOfYear = Math.floor((sentAt - new Date(sentAt).setUTCMonth(0, 1)) / DAY) + 1;
  const purge = pad(Math.floor(purgeMinutes / 60), 2) + pad(purgeMinutes % 60, 2);
  const issued = pad(dayOfYear, 3) + pad(sent.getUTCHours(), 2) + pad(sent.getUTCMinutes(), 2);
  const station = stationId.replaceAll('-', '/').padEnd(8);
  return `ZCZC-${originator}-${event}-${locations.join('-')}+${purge}-${issued}-${station}-`;
}

/** The part by which EAS equipment tells one message from another. */
export function withoutStation(header: string): string {
  return header.slice(0, -(UNKNOWN_STATION.length + 1));
}
