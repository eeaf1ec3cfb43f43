// What is wrong with a destination or a source, where something is.
import { MINUTE } from '../../lib/cap/time.ts';
import type { Destination, SetAside, Source } from '../api/shapes.ts';

const LONG_WAIT = 5 * MINUTE;

export function isBackedUp({ oldestPendingAt }: Destination, now: number): boolean {
  return oldestPendingAt !== undefined && now - Date.parse(oldestPendingAt) > LONG_WAIT;
}

export const unseenOf = ({ setAside }: Source): SetAside[] => setAside.filter(({ seen }) => !seen);
