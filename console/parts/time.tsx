import type { VNode } from 'preact';
import { now } from '../api/clock.ts';

const CLOCK = { hour: 'numeric', minute: '2-digit', timeZoneName: 'short' } as const;
const formats = new Map<string, Intl.DateTimeFormat>();

/** In the browser's zone, which is always named. The day is given unless it is today. */
export function timeText(at: string | number, seconds = false): string {
  const [date, today] = [new Date(at), new Date(now())];
  if (Number.isNaN(date.getTime())) return String(at);
  const options: Intl.DateTimeFormatOptions = {
    ...CLOCK,
    ...(seconds && { second: '2-digit' }),
    ...(date.toDateString() !== today.toDateString() && { month: 'short', day: 'numeric' }),
    ...(date.getFullYear() !== today.getFullYear() && { year: 'numeric' }),
  };
  // Making a format costs far more than using one, and a list has hundreds of times.
  const name = Object.keys(options).join();
  const format = formats.get(name) ?? new Intl.DateTimeFormat('en-US', options);
  formats.set(name, format);
  return format.format(date);
}

export function Time({ at, seconds }: { at: string | number; seconds?: boolean }): VNode {
  const utc = new Date(at).toJSON();
  return (
    <time dateTime={utc} title={utc}>
      {timeText(at, seconds)}
    </time>
  );
}
