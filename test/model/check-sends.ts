// Guarantees 2, 3, 5 and 6: what may be sent, when, and how often.
import { SECOND } from '../../lib/cap/time.ts';
import type { Check } from './breach.ts';
import { isCancel, isTaken, mayWorkAfter, type Expected } from './expected.ts';
import type { History, Send } from './history.ts';

export const sendsAreAllowed: Check = function* (history, expected) {
  const { scenario, sends } = history;
  for (const send of sends) {
    const { message, destination, leftAt, by, cap, names } = send;
    const detail = `${message.name} to ${destination}`;
    // A worker can go only by its own clock.
    if (!isCancel(message) && leftAt + by.skew >= message.expiresAt) yield { kind: 'sent after expiry', detail };
    if (!expected.mayGo(message, destination)) yield { kind: 'not meant for it', detail };

    const releases = expected.actionsOn(message, destination, 'release');
    const isApproved = isCancel(message) || releases.some(({ askedAt }) => askedAt < leftAt);
    if (destination === 'radio' && scenario.needsApproval && !isApproved)
      yield { kind: 'not meant for it', detail: `${detail}, with no approval` };
    if (cap && !carriesWhatWasAccepted(history, expected, send))
      yield { kind: 'wrong content', detail: `${detail}, as ${cap.status} "${cap.note}"` };
    for (const named of names) {
      if (!expected.mayFollow(message, named))
        yield { kind: 'wrong chain', detail: `${detail} ends ${named.name}, which it does not supersede` };
      else if (!expected.wasTaken(named, destination) && !expected.wasInDoubt(named, destination))
        yield { kind: 'ends what it never had', detail: `${detail} ends ${named.name}` };
    }
  }
  if (scenario.hasTwins && scenario.messages.slice(0, 2).every((twin) => expected.wasTaken(twin, 'radio'))) {
    const wasReleased = history.actions.some(({ action }) => action === 'release');
    if (!wasReleased) yield { kind: 'needless repeat', detail: 'radio got two alerts with one header' };
  }
};

/** A channel gets only the client's words. The webhook may have had the polled copy first, and gets any picture whole. */
function carriesWhatWasAccepted({ scenario }: History, expected: Expected, { message, destination, cap }: Send) {
  const copies = scenario.listings.filter((each) => each.message === message && destination === 'hook');
  const wordings = [...expected.acceptancesOf(message).slice(0, 1), ...copies].map(({ wording }) => wording);
  const isWhole = destination !== 'hook' || cap!.picture === message.alert.info[0]?.resource[0]?.derefUri;
  return cap!.status === message.alert.status && wordings.includes(cap!.note!) && isWhole;
}

export const attemptsAreOrderly: Check = function* (_history, { pairs, sendsOf, actionsOn }) {
  for (const { message, destination } of pairs) {
    const attempts = sendsOf(message, destination).toSorted((a, b) => a.leftAt - b.leftAt);
    const detail = `${message.name} to ${destination}`;
    for (const [index, next] of attempts.slice(1).entries()) {
      const last = attempts[index];
      const retries = actionsOn(message, destination, 'retry').filter(({ askedAt }) => askedAt < next.leftAt);
      const wasRetried = retries.some(mayWorkAfter(last.leftAt));
      // Only an operator's retry of a message that has arrived gets a new id.
      const isResend = wasRetried && attempts.slice(0, index + 1).some(isTaken);
      if (next.deliveryId !== last.deliveryId && !isResend) yield { kind: 'unstable id', detail };
      // Within one attempt, IPAWS is offered a message with fewer and fewer references.
      if (destination === 'fema' && next.by === last.by) continue;
      if (next.leftAt < last.endedAt) yield { kind: 'two at once', detail };
      // A worker that was cut off may not have been able to write down the answer.
      if (last.by.wasCutOff || wasRetried) continue;
      if (last.answer === 'yes' && isTaken(last)) yield { kind: 'needless repeat', detail };
      const waited = next.leftAt + next.by.skew - (last.endedAt + last.by.skew);
      if (last.retryAfterSeconds && waited < last.retryAfterSeconds * SECOND) yield { kind: 'too soon', detail };
    }
  }
};
