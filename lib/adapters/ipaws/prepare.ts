// What is posted to IPAWS. Pure.
import { formatReference } from '../../cap/references.ts';
import { instantOf, MINUTE } from '../../cap/time.ts';
import { adaptToIpaws } from '../../channels/ipaws/adapt.ts';
import { followEarlier } from '../../channels/ipaws/follow.ts';
import type { Earlier, Message, Prepared } from '../../gateway/destination.ts';
import { rewritten, uncancelled } from '../forwarding.ts';
import { SENT_WINDOW } from './service.ts';

export interface Payload {
  /** CAP 1.2. It is signed as it is sent. */
  cap: string;
  /** What to reference instead, in turn, if IPAWS lacks one of the messages that `cap` references. */
  otherReferences?: string[] | undefined;
}

/** An alert from a clock that is a little fast waits for its window. From further ahead, `sent` is simply wrong. */
const MOST_AHEAD = 15 * MINUTE;

export function prepare(message: Message<Payload>): Prepared<Payload> {
  const { alert, now } = message;
  const earlier = uncancelled(message).filter(({ expiresAt }) => expiresAt > now);
  const followed = followEarlier(alert, uncancelled(message), now);
  if (followed.outcome !== 'ready') return followed;
  const adapted = adaptToIpaws(followed.alert);
  if (adapted.outcome !== 'ready') return adapted;

  const rule = `IPAWS takes a message only within five minutes of its sent, ${alert.sent}`;
  if (instantOf(alert.sent) - now > MOST_AHEAD)
    return { outcome: 'rejected', reason: `${rule}, which is still to come` };
  const cap = rewritten(message, adapted.alert, '1.2');
  return {
    outcome: 'ready',
    payload: { cap: cap.xml, otherReferences: earlier.length > 1 ? fewerOf(earlier) : undefined },
    changes: [followed, adapted, cap].flatMap(({ changes }) => changes),
    reachesPublic: alert.scope === 'Public',
    window: { closesAt: instantOf(alert.sent) + SENT_WINDOW, rule },
  };
}

const MOST_DOUBTS_TRIED = 3;

/** It cannot be asked whether it has a message whose reply was lost, and by its own clock an old one may have expired. */
function fewerOf(earlier: readonly Earlier[]): string[] {
  const sure = earlier.filter(({ isSure }) => isSure);
  const doubts = earlier
    .filter(({ isSure }) => !isSure)
    .slice(-MOST_DOUBTS_TRIED)
    .reverse();
  const lists = [...doubts.map((one) => earlier.filter((each) => each.isSure || each === one)), sure, sure.slice(-1)];
  const fewer = lists.filter(({ length }) => length > 0 && length < earlier.length);
  return [...new Set(fewer.map((list) => list.map(formatReference).join(' ')))];
}
