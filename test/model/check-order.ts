// Guarantees 3 and 4: nothing goes out that is known to be superseded, and nothing arrives after its successor.
import type { Check, Observation } from './breach.ts';
import { isCancel, isTaken, type Expected } from './expected.ts';
import type { Send } from './history.ts';

export const orderIsKept: Check = function* ({ sends }, expected) {
  const taken = sends.filter(isTaken);
  for (const late of taken) {
    const kinds = taken
      .filter(({ destination, takenAt }) => destination === late.destination && takenAt < late.takenAt)
      .filter(({ message }) => expected.follows(message, late.message))
      .map((successor) => ({ kind: whyOvertaken(late, successor, expected), successor }));
    const worst = kinds.find(({ kind }) => kind === 'out of order') ?? kinds[0];
    if (worst)
      yield {
        kind: worst.kind,
        detail: `${late.destination} got ${late.message.name} after ${worst.successor.message.name}`,
      };
  }
};

function whyOvertaken(
  late: Send,
  successor: Send,
  { follows, wasAcceptedBy, wasLinkedBy }: Expected,
): Observation['kind'] {
  if (late.takenAt! > late.endedAt && late.leftAt < successor.takenAt!) return 'timed out and landed late';
  const isJoinedBy = (counts: ReturnType<Expected['wasLinkedBy']>) => follows(successor.message, late.message, counts);
  if (isJoinedBy(wasAcceptedBy(successor.by.startedAt)) || isJoinedBy(wasLinkedBy(late.by.startedAt)))
    return 'out of order';
  return isJoinedBy(wasAcceptedBy(late.by.startedAt)) ? 'link stored but not yet followed' : 'link not yet received';
}

export const supersededStaysIn: Check = function* ({ sends }, { accepted, follows, wasLinkedBy }) {
  for (const { message, destination, by } of sends) {
    const wasLinked = wasLinkedBy(by.startedAt);
    const successor = accepted.find((each) => wasLinked(each) && follows(each, message, wasLinked));
    if (successor && !isCancel(message))
      yield {
        kind: 'sent though superseded',
        detail: `${message.name} left for ${destination} after ${successor.name} was accepted`,
      };
  }
};
