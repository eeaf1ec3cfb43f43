// What is wrong with a destination or a source, where something is.
import { HOUR, MINUTE } from '../../lib/cap/time.ts';
import type { Destination, Source } from '../api/shapes.ts';

/** Nothing marks a set-aside alert as seen to, so it asks for a person for this long. */
const SET_ASIDE_FOR = 24 * HOUR;
const LONG_WAIT = 5 * MINUTE;

/** The fault is then with our poller, and not with the source. */
export function isStalled({ health, lastError = '' }: Source): boolean {
  return health === 'failing' && lastError.startsWith('polling has stalled:');
}

export function isBackedUp({ oldestPendingAt }: Destination, now: number): boolean {
  return oldestPendingAt !== undefined && now - Date.parse(oldestPendingAt) > LONG_WAIT;
}

export function latelySetAside({ setAside }: Source, now: number): Source['setAside'] {
  return setAside.filter(({ at }) => now - Date.parse(at) < SET_ASIDE_FOR);
}
