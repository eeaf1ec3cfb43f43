// Guarantees 2 and 7: what the gateway answers and shows is what happened.
import type { Shape } from '../../lib/api/shapes.ts';
import type { Check } from './breach.ts';
import { deliveryIn, isAcceptance, isCancel, mayHaveWorked, type Expected } from './expected.ts';
import type { Message } from './messages.ts';
import type { DestinationName } from './scenario.ts';

export const answersAgree: Check = function* ({ scenario, posts, unanswered, original }, { acceptancesOf }) {
  for (const message of new Set([...scenario.submissions, ...posts].map((each) => each.message))) {
    const own = posts.filter((post) => post.message === message);
    const kept = acceptancesOf(message)[0]?.wording;
    const isRight = (post) =>
      post.wording === kept ? isAcceptance(post) && post.id === message.id : post.status === 409;
    // Exactly one post is the first, even after a polled copy, but its answer may have been lost.
    const firsts = own.filter(({ status }) => status === 202).length;
    if (kept === undefined || !own.every(isRight) || firsts > 1 || (firsts === 0 && !unanswered.includes(message)))
      yield { kind: 'wrong answer', detail: `${message.name} was answered ${own.map(({ status }) => status)}` };
  }
  if (!original) return;
  const posted = acceptancesOf(original.message);
  // A polled alert is cut out of its feed, which drops the XML declaration.
  const element = (xml: string) => xml.slice(xml.indexOf('<alert')).trimEnd();
  const isKept =
    posted.length > 0
      ? posted.some(({ xml }) => xml === original.xml)
      : scenario.listings.some(
          ({ message, xml }) => message === original.message && element(xml) === element(original.xml),
        );
  if (!isKept) yield { kind: 'wrong account', detail: `the original of ${original.message.name} is not what arrived` };
};

export const accountIsTrue: Check = function* ({ scenario, shown }, expected) {
  for (const message of expected.accepted) {
    const alert = shown.find(({ id }) => id === message.id);
    if (!alert) {
      yield { kind: 'lost', detail: `${message.name} is not stored` };
      continue;
    }
    const state = stateOf(message, expected.successorsOf(message), expected);
    // A polled message stays ended even if a client's post has since cut the link by which it was ended.
    const endedEarlier =
      !expected.isPosted(message) && stateOf(message, expected.possibleSuccessorsOf(message), expected);
    if (alert.state !== state && alert.state !== endedEarlier)
      yield { kind: 'wrong chain', detail: `${message.name} is ${alert.state}, not ${state}` };
    if (alert.from !== (expected.isPosted(message) ? message.client : 'news'))
      yield { kind: 'wrong account', detail: `${message.name} is shown as from ${alert.from}` };

    for (const destination of scenario.destinations) {
      const delivery = deliveryIn(shown, message, destination);
      // A superseded warning goes nowhere new, so it need not inherit the destinations of an ancestor that came late.
      const inherits = isCancel(message) || expected.successorsOf(message).length === 0;
      if (!delivery && !(inherits ? expected.isRouted : expected.matches)(message, destination)) continue;
      const detail = (fault: string) =>
        `${message.name} to ${destination} ${fault} (${delivery?.state}: ${delivery?.reasonCode})`;
      const fault = delivery ? faultIn(delivery, message, destination, expected) : 'is missing';
      if (fault)
        yield { kind: delivery?.state === 'pending' ? 'never settled' : 'wrong account', detail: detail(fault) };
      if (delivery?.mayHaveArrived && !expected.wasInDoubt(message, destination))
        yield { kind: 'groundless doubt', detail: detail('is shown as in doubt, though every attempt had its answer') };
    }
  }
};

function stateOf(message: Message, successors: Message[], { hasExpired }: Expected) {
  if ([message, ...successors].some(isCancel)) return 'cancelled';
  if (successors.length > 0) return 'superseded';
  return hasExpired(message) ? 'expired' : 'active';
}

function faultIn(delivery: Shape<'Delivery'>, message: Message, destination: DestinationName, expected: Expected) {
  const { state, reason, reasonCode, needsPerson, mayHaveArrived } = delivery;
  const wasTaken = expected.wasTaken(message, destination);
  if (state === 'pending') return 'is still pending';
  if (Boolean(reason) !== Boolean(reasonCode)) return 'has a reason or a code, and not both';
  if (state === 'delivered') return wasTaken ? undefined : 'never arrived';
  if (!reason) return 'has no reason';
  // An operator who sends a delivered message again knows that it has arrived once.
  const wasRetried = expected.actionsOn(message, destination, 'retry').some(mayHaveWorked);
  if (wasTaken && !mayHaveArrived && !wasRetried) return 'arrived, and nothing says that it may have';
  const callsForPerson =
    ['held', 'failed', 'unconfirmed'].includes(state) || (state === 'rejected' && message.alert.status === 'Actual');
  return callsForPerson && !needsPerson ? 'is not shown as needing a person' : undefined;
}
