// What is posted to IPAWS. Pure.
import { instantOf, MINUTE } from '../../cap/time.ts';
import { adaptToIpaws } from '../../channels/ipaws/adapt.ts';
import { followEarlier } from '../../channels/ipaws/follow.ts';
import type { Message, Prepared } from '../../gateway/destination.ts';
import { rewritten, uncancelled } from '../forwarding.ts';
import { SENT_WINDOW } from './service.ts';

export interface Payload {
  /** CAP 1.2. It is signed as it is sent. */
  cap: string;
}

/** An alert from a clock that is a little fast waits for its window. From further ahead, `sent` is simply wrong. */
const MOST_AHEAD = 15 * MINUTE;

export function prepare(message: Message<Payload>): Prepared<Payload> {
  const { alert, now } = message;
  const followed = followEarlier(alert, uncancelled(message.earlier), now);
  if (followed.outcome !== 'ready') return followed;
  const adapted = adaptToIpaws(followed.alert);
  if (adapted.outcome !== 'ready') return adapted;

  const rule = `IPAWS takes a message only within five minutes of its sent, ${alert.sent}`;
  if (instantOf(alert.sent) - now > MOST_AHEAD)
    return { outcome: 'rejected', reason: `${rule}, which is still to come` };
  const cap = rewritten(message, adapted.alert, '1.2');
  return {
    outcome: 'ready',
    payload: { cap: cap.xml },
    changes: [followed, adapted, cap].flatMap(({ changes }) => changes),
    reachesPublic: alert.scope === 'Public',
    window: { closesAt: instantOf(alert.sent) + SENT_WINDOW, rule },
  };
}
