import { HOUR } from '../../cap/time.ts';
import type { AlertRecord } from '../../store/records.ts';

/** How long a Cancel is listed at least, and how long after its expiry a message can still be a link in a chain. */
export const RECENT = 6 * HOUR;

/** Until when a message is in the index that the feeds read. */
export function listedUntil({ summary, expiresAt, receivedAt }: AlertRecord): number {
  return summary.msgType === 'Cancel' ? Math.max(expiresAt, receivedAt + RECENT) : expiresAt;
}
