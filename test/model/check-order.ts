// Guarantees 3 and 4: nothing goes out that is known to be superseded, and nothing arrives after its successor.
import type { Check, Observation } from './breach.ts';
import { isCancel, isTaken, leasedAt, type Expected } from './expected.ts';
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

function whyOvertaken(late: Send, successor: Send, { follows, wasAcceptedBy }: Expected): Observation['kind'] {
  if (late.takenAt! > late.endedAt && late.leftAt < successor.takenAt!) return 'timed out and landed late';
  const wasKnown = wasAcceptedBy(Math.max(leasedAt(successor), leasedAt(late)));
  return follows(successor.message, late.message, wasKnown) ? 'out of order' : 'link not yet received';
}

/** Once a successor has had its 2xx, no worker starts on the warning. A worker that has its lease already is in flight. */
export const supersededStaysIn: Check = function* ({ sends }, { accepted, follows, wasAcceptedBy }) {
  for (const send of sends) {
    const { message, destination } = send;
    const wasKnown = wasAcceptedBy(leasedAt(send));
    const successor = accepted.find((each) => wasKnown(each) && follows(each, message, wasKnown));
    if (successor && !isCancel(message))
      yield {
        kind: 'sent though superseded',
        detail: `${message.name} left for ${destination} after ${successor.name} was accepted`,
      };
  }
};
