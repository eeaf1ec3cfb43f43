// Guarantees 2, 5 and 6: what may be sent, when, and how often.
import { SECOND } from '../../lib/cap/time.ts';
import type { Check } from './breach.ts';
import { isCancel, isTaken } from './expected.ts';

export const sendsAreAllowed: Check = function* ({ scenario, sends, releases }, expected) {
  for (const { message, destination, leftAt, cap, names } of sends) {
    const detail = `${message.name} to ${destination}`;
    if (!isCancel(message) && leftAt >= message.expiresAt) yield { kind: 'sent after expiry', detail };
    if (!expected.mayGo(message, destination)) yield { kind: 'not meant for it', detail };

    const isApproved = isCancel(message) || releases.some((each) => each.message === message && each.askedAt < leftAt);
    if (destination === 'radio' && scenario.needsApproval && !isApproved)
      yield { kind: 'not meant for it', detail: `${detail}, with no approval` };
    if (cap && (cap.status !== message.alert.status || cap.note !== expected.acceptancesOf(message)[0]?.wording))
      yield { kind: 'wrong content', detail: `${detail}, as ${cap.status} "${cap.note}"` };
    for (const named of names.filter((each) => !expected.follows(message, each)))
      yield { kind: 'wrong chain', detail: `${detail} ends ${named.name}, which it does not supersede` };
  }
  if (scenario.hasTwins && scenario.messages.every((twin) => expected.wasTaken(twin, 'radio')))
    yield { kind: 'needless repeat', detail: 'radio got two alerts with one header' };
};

export const attemptsAreOrderly: Check = function* (_history, { pairs, sendsOf }) {
  for (const { message, destination } of pairs) {
    const attempts = sendsOf(message, destination).toSorted((a, b) => a.leftAt - b.leftAt);
    const detail = `${message.name} to ${destination}`;
    for (const [index, next] of attempts.slice(1).entries()) {
      const last = attempts[index];
      if (next.deliveryId !== last.deliveryId) yield { kind: 'unstable id', detail };
      // Within one attempt, IPAWS is offered a message with fewer and fewer references.
      if (destination === 'fema' && next.by === last.by) continue;
      if (next.leftAt < last.endedAt) yield { kind: 'two at once', detail };
      // A worker that was disturbed may not have been able to write down the answer.
      if (last.by.isDisturbed) continue;
      if (last.answer === 'yes' && isTaken(last)) yield { kind: 'needless repeat', detail };
      if (next.leftAt < last.endedAt + (last.retryAfterSeconds ?? 0) * SECOND) yield { kind: 'too soon', detail };
    }
  }
};
