// Guarantees 6 and 7: an operator's word holds, and a station's Error is put before a person until it is seen.
import type { Check } from './breach.ts';
import { isOwed } from './check-arrival.ts';
import { deliveryIn, isCancel, isTaken, leasedAt, mayHaveWorked, mayWorkAfter } from './expected.ts';

export const commandsAreObeyed: Check = function* (history, expected) {
  const { actions, shown, reviewed } = history;
  for (const { action, message, destination, askedAt, answeredAt, status } of actions) {
    if (status !== 200) continue;
    const detail = `the ${action} of ${message.name} to ${destination}`;
    const delivery = deliveryIn(shown, message, destination);
    const sends = expected.sendsOf(message, destination);
    const isReview = reviewed !== undefined && askedAt > reviewed.at;
    if (!delivery?.actions.some((each) => each.action === action))
      yield { kind: 'wrong account', detail: `${detail} is not recorded` };

    if (action === 'discard') {
      const retries = expected.actionsOn(message, destination, 'retry').filter(mayWorkAfter(askedAt));
      if (retries.length === 0 && sends.some((send) => leasedAt(send) > answeredAt))
        yield { kind: 'sent though discarded', detail };
      if (isReview && delivery?.needsPerson)
        yield { kind: 'wrong account', detail: `${detail} left it needing a person` };
    }

    // After the storm nothing stands in the way of a retry, even of a message that has arrived before.
    const mayGiveWay = history.scenario.hasTwins || expected.possibleSuccessorsOf(message).length > 0;
    const hasOwnRules =
      destination === 'fema' || destination === 'nws' || (isCancel(message) && destination !== 'hook');
    if (action !== 'retry' || !isReview || mayGiveWay || hasOwnRules) continue;
    const isNew = ({ deliveryId }) => !sends.some((each) => each.deliveryId === deliveryId && each.leftAt < askedAt);
    const wasDelivered = deliveryIn(reviewed.shown, message, destination)?.state === 'delivered';
    const wasSent = sends.some((send) => isTaken(send) && send.leftAt > askedAt && (!wasDelivered || isNew(send)));
    if (!wasSent && isOwed(history, expected, message, destination))
      yield { kind: 'lost', detail: `${detail} sent nothing that the destination would take for new` };
  }
};

export const errorsNeedAPerson: Check = function* ({ shown, reviewed }, expected) {
  const errors = expected.accepted.filter(({ alert }) => alert.msgType === 'Error');
  for (const { message, destination } of expected.pairs) {
    const delivery = deliveryIn(reviewed?.shown ?? shown, message, destination);
    const detail = `${message.name} to ${destination} (${delivery?.state}: ${delivery?.reasonCode})`;
    // The station speaks for itself. Any other client's Error may be about any channel.
    const error = errors.find(
      ({ references, client }) =>
        references.includes(message) && (client === 'radio' ? destination === 'radio' : destination !== 'hook'),
    );
    if (!error) {
      if (delivery?.reasonCode === 'recipient-error')
        yield { kind: 'wrong account', detail: `${detail} shows an Error that it never had` };
      continue;
    }

    // The station had the message before the Error was posted. Another channel may have got it only afterwards.
    const [stationTookAt] = expected
      .sendsOf(message, 'radio')
      .filter(isTaken)
      .map(({ takenAt }) => takenAt);
    const hadIt = expected.sendsOf(message, destination).some(({ takenAt }) => takenAt! <= stationTookAt);
    const wasSeen = (['discard', 'retry'] as const)
      .flatMap((action) => expected.actionsOn(message, destination, action))
      .some(
        (action) =>
          mayHaveWorked(action) && action.askedAt < (reviewed?.at ?? Infinity) && mayWorkAfter(stationTookAt)(action),
      );
    if (hadIt && !wasSeen && !delivery?.needsPerson) yield { kind: 'error not shown', detail };
  }
};
