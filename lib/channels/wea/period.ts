import type { Info } from '../../cap/model.ts';
import { instantOf, MINUTE, offsetMinutesOf } from '../../cap/time.ts';
import { isAbbreviation, shortName } from '../time-zone.ts';
import type { Wording } from './wording.ts';

export interface Clock {
  sent: string;
  /** An IANA name. Without one, each time is given in the offset that it was written in. */
  timeZone?: string | undefined;
}

/** Such as `until 3:35 PM`, or `from 9:00 PM until Apr 13 6:00 AM`. Empty where the info says neither. */
export function periodOf({ onset, effective, expires }: Info, clock: Clock, wording: Wording): string {
  const start = onset ?? effective;
  // CAP lets a message expire before its event begins, and then its expiry says nothing about the event.
  const ends = expires !== undefined && instantOf(expires) > instantOf(start ?? clock.sent);
  return [
    start !== undefined && instantOf(start) > instantOf(clock.sent) && `${wording.from} ${say(start, clock, wording)}`,
    ends && `${wording.until} ${say(expires, clock, wording)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function say(time: string, { sent, timeZone }: Clock, { months, day }: Wording): string {
  const localOf = (instant: number): Date =>
    new Date(instant + (timeZone === undefined ? offsetMinutesOf(time) : offsetIn(timeZone, instant)) * MINUTE);
  const local = localOf(instantOf(time));
  const isToday = local.toISOString().slice(0, 10) === localOf(instantOf(sent)).toISOString().slice(0, 10);
  const date = isToday ? '' : `${day(months[local.getUTCMonth()] ?? '', local.getUTCDate())} `;
  const hours = local.getUTCHours();
  // No US reader would take a time in UTC for anything but their own.
  const utc = local.getTime() === instantOf(time) ? ' UTC' : '';
  const zone = timeZone !== undefined && isAbbreviation(timeZone) ? ` ${shortName(timeZone, instantOf(time))}` : utc;
  return `${date}${hours % 12 || 12}:${local.toISOString().slice(14, 16)} ${hours < 12 ? 'AM' : 'PM'}${zone}`;
}

function offsetIn(timeZone: string, instant: number): number {
  const text = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }).format(instant);
  const [, sign = '+', hours = '0', minutes = '0'] = /GMT([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}
