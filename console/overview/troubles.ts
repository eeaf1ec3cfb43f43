// What is wrong with a destination or a source, where something is.
import { HOUR, MINUTE, SECOND } from '../../lib/cap/time.ts';
import type { Destination, Source } from '../api/shapes.ts';

/** A poll may take this long, and a schedule may slip. */
const POLL_ALLOWANCE = 3 * MINUTE;
/** Nothing marks a set-aside alert as seen to, so it asks for a person for this long. */
const SET_ASIDE_FOR = 24 * HOUR;
const LONG_WAIT = 5 * MINUTE;

/** A poller that has stopped reports no error, so its health alone would stay `ok`. */
export function isStalled({ lastSuccessAt, everySeconds }: Source, now: number): boolean {
  if (lastSuccessAt === undefined || everySeconds === undefined) return false;
  return now - Date.parse(lastSuccessAt) > 2 * everySeconds * SECOND + POLL_ALLOWANCE;
}

export function isBackedUp({ oldestPendingAt }: Destination, now: number): boolean {
  return oldestPendingAt !== undefined && now - Date.parse(oldestPendingAt) > LONG_WAIT;
}

export function latelySetAside({ setAside }: Source, now: number): Source['setAside'] {
  return setAside.filter(({ at }) => now - Date.parse(at) < SET_ASIDE_FOR);
}
