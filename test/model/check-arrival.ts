// Guarantees 1, 3 and 5: what was accepted arrives, and so does the end of it.
import type { Check } from './breach.ts';
import { isAnswer, isCancel, isTaken, leasedAt, type Expected } from './expected.ts';
import type { History } from './history.ts';
import type { Message } from './messages.ts';
import { IPAWS_CLOSES, type DestinationName } from './scenario.ts';

export const nothingIsLost: Check = function* (history, expected) {
  for (const { message, destination } of expected.pairs) {
    if (!isOwed(history, expected, message, destination) || expected.wasTaken(message, destination)) continue;
    const standIns = standInsFor(history, expected, message, destination);
    if (standIns.some((each) => expected.wasTaken(each, destination))) continue;
    const isLeftToPerson =
      standIns.some((each) => expected.wasInDoubt(each, destination)) &&
      [message, ...standIns].some((each) => expected.asksForPerson(each, destination));
    const wasShutOut = destination === 'fema' && history.scenario.stormLasts > IPAWS_CLOSES;
    const detail = `${message.name} never reached ${destination}`;
    if (isLeftToPerson) yield { kind: 'left to a person: another may have gone instead', detail };
    else if (wasShutOut && expected.asksForPerson(message, destination))
      yield { kind: 'left to a person: too late for IPAWS', detail };
    else yield { kind: 'lost', detail };
  }
};

/** The messages after which this one may not go: a Cancel's successors, and an EAS alert's twin. */
function standInsFor(
  { scenario }: History,
  { possibleSuccessorsOf }: Expected,
  message: Message,
  destination: DestinationName,
) {
  if (isCancel(message)) return possibleSuccessorsOf(message);
  const twins = scenario.hasTwins && destination === 'radio' ? scenario.messages.slice(0, 2) : [];
  return twins.filter((twin) => twin !== message);
}

export function isOwed({ scenario }: History, expected: Expected, message: Message, destination: DestinationName) {
  const { ancestorsOf, successorsOf, wasTaken, hasExpired } = expected;
  if (!expected.mayGo(message, destination) || !expected.isRouted(message, destination)) return false;
  if (expected.wasRefused(message, destination) || expected.mayBeDiscarded(message, destination)) return false;
  if (isAnswer(message)) return true;
  const isThere = (each: Message) => wasTaken(each, destination);

  if (isCancel(message)) {
    const warnings = ancestorsOf(message).filter((each) => !isCancel(each));
    if (destination === 'hook' && !warnings.some(hasExpired)) return true;
    // HazCollect cancels only its own status, and only once.
    const standing = warnings.filter((each) => isThere(each) && !hasExpired(each));
    if (destination !== 'nws') return standing.length > 0;
    return (
      standing.some((each) => each.alert.status === message.alert.status) &&
      !ancestorsOf(message).filter(isCancel).some(isThere)
    );
  }

  if (hasExpired(message) || successorsOf(message).length > 0) return false;
  // A polled copy that was ended may have had a delivery, which a client's post of the alert does not revive.
  const copyHadDelivery = destination === 'hook' || message.references.length > 0;
  if (copyHadDelivery && expected.possibleSuccessorsOf(message).length > 0) return false;
  if (destination !== 'radio' || !scenario.needsApproval) return true;
  return expected.actionsOn(message, destination, 'release').some(({ status }) => status === 200);
}

/** A destination that has a warning, and then gets its successor, is told that the one ends the other. */
export const warningsAreEnded: Check = function* ({ sends }, expected) {
  const { follows, wasTaken, hasExpired, wasAcceptedBy } = expected;
  for (const { message, destination } of expected.pairs) {
    if (isCancel(message) || hasExpired(message) || !wasTaken(message, destination)) continue;
    const later = sends.filter(
      (send) => send.destination === destination && isTaken(send) && follows(send.message, message),
    );
    const isAlike = (send) => destination !== 'nws' || send.message.alert.status === message.alert.status;
    if (!later.some(isAlike) || later.some(({ names }) => names.includes(message))) continue;

    const detail = `${destination} has ${message.name}, which ${later.map((send) => send.message.name)} did not name`;
    const wasLinkKnown = later.some((send) => {
      const wasKnown = wasAcceptedBy(leasedAt(send));
      return wasKnown(message) && follows(send.message, message, wasKnown);
    });
    const asksForPerson = expected.successorsOf(message).some((each) => expected.asksForPerson(each, destination));
    // These two refuse a reference to what they do not have yet.
    const couldNotBeNamed =
      (destination === 'nws' || destination === 'fema') &&
      expected.sendsOf(message, destination).every((send) => !isTaken(send) || send.takenAt > send.endedAt);
    if (!wasLinkKnown && asksForPerson) yield { kind: 'left to a person: link came late', detail };
    else if (couldNotBeNamed && (asksForPerson || message.alert.status !== 'Actual'))
      yield { kind: 'left to a person: a warning landed late', detail };
    else yield { kind: 'warning left standing', detail };
  }
};
