// Guarantees 1, 3 and 5: what was accepted arrives, and so does the end of it.
import type { Check } from './breach.ts';
import { isCancel, isTaken, type Expected } from './expected.ts';
import type { History } from './history.ts';
import type { DestinationName, Message } from './scenario.ts';

export const nothingIsLost: Check = function* (history, expected) {
  for (const { message, destination } of expected.pairs) {
    if (isOwed(history, expected, message, destination) && !expected.wasTaken(message, destination))
      yield { kind: 'lost', detail: `${message.name} never reached ${destination}` };
  }
};

function isOwed({ scenario, releases }: History, expected: Expected, message: Message, destination: DestinationName) {
  const { ancestorsOf, successorsOf, wasTaken, hasExpired } = expected;
  if (!expected.mayGo(message, destination) || expected.wasRefused(message, destination)) return false;
  const isThere = (each: Message) => wasTaken(each, destination);

  if (isCancel(message)) {
    // A successor that got no answer may have arrived, and then the Cancel would come after it.
    const mayBeThere = (each: Message) =>
      isThere(each) || expected.sendsOf(each, destination).some(({ answer }) => answer === 'none');
    if (successorsOf(message).some(mayBeThere)) return false;
    const warnings = ancestorsOf(message).filter((each) => !isCancel(each));
    if (destination === 'hook' && !warnings.some(hasExpired)) return true;
    // HazCollect cancels only its own status, and only once.
    const standing = warnings.filter((each) => isThere(each) && !hasExpired(each));
    if (destination !== 'nws') return standing.length > 0;
    return standing.some((each) => each.alert.status === message.alert.status) && !ancestorsOf(message).filter(isCancel).some(isThere);
  }

  if (hasExpired(message) || successorsOf(message).length > 0) return false;
  if (destination !== 'radio') return true;
  // A twin is held or skipped if the other may have gone.
  if (scenario.hasTwins)
    return !scenario.messages.some(
      (twin) => twin !== message && expected.sendsOf(twin, 'radio').some((send) => isTaken(send) || send.answer === 'none' || send.by.isDisturbed),
    );
  return !scenario.needsApproval || releases.some((release) => release.message === message && release.status === 200);
}

/** A destination that has a warning, and then gets its successor, is told that the one ends the other. */
export const warningsAreEnded: Check = function* ({ sends, shown }, expected) {
  const { follows, wasTaken, hasExpired, wasAcceptedBy } = expected;
  for (const { message, destination } of expected.pairs) {
    if (isCancel(message) || hasExpired(message) || !wasTaken(message, destination)) continue;
    const later = sends.filter((send) => send.destination === destination && isTaken(send) && follows(send.message, message));
    const isAlike = (send) => destination !== 'nws' || send.message.alert.status === message.alert.status;
    if (!later.some(isAlike) || later.some(({ names }) => names.includes(message))) continue;

    const detail = `${destination} has ${message.name}, which ${later.map((send) => send.message.name)} did not name`;
    const wasLinkKnown = later.some((send) =>
      wasAcceptedBy(send.by.startedAt)(message) && follows(send.message, message, wasAcceptedBy(send.by.startedAt)),
    );
    const needsPerson = shown
      .filter(({ id }) => expected.successorsOf(message).some((each) => each.id === id))
      .some(({ deliveries }) => deliveries.some((each) => each.destination === destination && each.needsPerson));
    if (wasLinkKnown) yield { kind: 'warning left standing', detail };
    else if (!needsPerson) yield { kind: 'warning left standing', detail: `${detail}, and no person is asked to see to it` };
  }
};
