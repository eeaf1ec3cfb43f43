export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const CAP_TIME = /^(?!0000)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00)$/;
const LOOSE_TIME =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,]\d+)?)? ?(?:(Z|UTC|GMT)|([+-])(\d\d?(?=:)|\d\d):?(\d\d)?)?$/i;

const twoDigits = (text: string, at: number): number => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

/** Whether the text has CAP's form, and names a day and a time that exist. */
export function isCapTime(text: string): boolean {
  if (!CAP_TIME.test(text)) return false;
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if (month < 1 || month > 12 || day < 1) return false;
  if (day > 28 && day > new Date(Date.UTC(Number(text.slice(0, 4)), month, 0)).getUTCDate()) return false;
  const isClockTime = twoDigits(text, 11) < 24 && twoDigits(text, 14) < 60 && twoDigits(text, 17) < 60;
  return isClockTime || text.startsWith('24:00:00', 11);
}

/** The CAP form of a time written some other unambiguous way, or what is wrong with it. */
export function repairTime(text: string): { time: string } | { fault: 'no-zone' | 'malformed' } {
  const parts = LOOSE_TIME.exec(text);
  if (!parts) return { fault: 'malformed' };
  const [, date = '', clock = '', seconds = ':00', utc, sign, hours = '', minutes = '00'] = parts;
  if (utc === undefined && sign === undefined) return { fault: 'no-zone' };
  const offset = sign === undefined ? '-00:00' : `${sign}${hours.padStart(2, '0')}:${minutes}`;
  const time = `${date}T${clock}${seconds}${offset}`;
  return isCapTime(time) ? { time } : { fault: 'malformed' };
}

/** Milliseconds since 1970. */
export function instantOf(time: string): number {
  return Date.parse(time);
}

export function offsetMinutesOf(time: string): number {
  const minutes = twoDigits(time, 20) * 60 + twoDigits(time, 23);
  return time[19] === '-' && minutes > 0 ? -minutes : minutes;
}

/** Writes an instant in CAP's form, in which UTC is `-00:00`. */
export function formatTime(instant: number, offsetMinutes = 0): string {
  const local = new Date(instant + offsetMinutes * MINUTE).toISOString().slice(0, 19);
  const offset = new Date(Math.abs(offsetMinutes) * MINUTE).toISOString().slice(11, 16);
  return `${local}${offsetMinutes > 0 ? '+' : '-'}${offset}`;
}
