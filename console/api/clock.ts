// The gateway's time. A desk's clock may be minutes out, and IPAWS refuses an alert whose `sent` is.
import { SECOND } from '../../lib/cap/time.ts';

/** The Date header has whole seconds, so a smaller difference says nothing. */
const TOLERANCE = 2 * SECOND;

let offset = 0;

export const now = (): number => Date.now() + offset;

/** The header was written between the request and its reply. Within that span, our own clock is as good. */
export function learnTime(dateHeader: string | null, askedAt: number): void {
  const theirs = Date.parse(dateHeader ?? '');
  if (Number.isNaN(theirs)) return;
  const agrees = theirs >= askedAt + offset - TOLERANCE && theirs <= now() + TOLERANCE;
  if (!agrees) offset = theirs - Date.now();
}
