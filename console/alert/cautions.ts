// What an operator should know before acting on a delivery.
import type { Action, Capabilities, Delivery, Summary } from '../api/shapes.ts';

export interface Subject {
  alert: Summary;
  delivery: Delivery;
}

/** The gateway would refuse to retry it. */
export const cannotBeRepeated = ({ state }: Delivery, capabilities: Capabilities | undefined): boolean =>
  state === 'delivered' && capabilities?.refusesRepeats === true;

export function cautionsFor(action: Action, { alert, delivery }: Subject, capabilities?: Capabilities): string[] {
  const { destination, state } = delivery;
  if (action !== 'discard') {
    if (cannotBeRepeated(delivery, capabilities))
      return [`${destination} has this message, and takes an identifier only once. Its sender has to issue it anew.`];
    const mayHaveIt = state === 'unconfirmed' || state === 'delivered';
    return mayHaveIt ? ['The destination may have this already. If so, people get it twice.'] : [];
  }
  if (state === 'delivered') return [];
  if (state === 'unconfirmed') return [`${destination} may have this already. Discarding it does not take it back.`];
  const givenUp = `The gateway stops trying, and does not send this to ${destination}.`;
  if (alert.msgType === 'Cancel') return [givenUp, 'If the warning that it cancels went out there, that still stands.'];
  const leavesFeeds = (state === 'held' || state === 'pending') && alert.status === 'Actual';
  return leavesFeeds ? [givenUp, 'If this gateway has public feeds, the alert is kept out of those too.'] : [givenUp];
}
