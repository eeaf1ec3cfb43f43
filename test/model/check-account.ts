// Guarantees 2 and 7: what the gateway answers and shows is what happened.
import type { Shape } from '../../lib/api/shapes.ts';
import type { Check } from './breach.ts';
import { isAcceptance, isCancel, isTaken, type Expected } from './expected.ts';
import type { Send } from './history.ts';
import type { Message } from './scenario.ts';

export const answersAgree: Check = function* ({ scenario, posts, original }, { acceptancesOf }) {
  for (const message of new Set(scenario.submissions.map((each) => each.message))) {
    const own = posts.filter((post) => post.message === message);
    const kept = acceptancesOf(message)[0]?.wording;
    const isRight = (post) =>
      post.wording === kept ? isAcceptance(post) && post.id === message.id : post.status === 409;
    if (kept === undefined || !own.every(isRight) || own.filter(({ status }) => status === 202).length > 1)
      yield { kind: 'wrong answer', detail: `${message.name} was answered ${own.map(({ status }) => status)}` };
  }
  if (original && !acceptancesOf(original.message).some(({ xml }) => xml === original.xml))
    yield { kind: 'wrong account', detail: `the original of ${original.message.name} is not what was posted` };
};

export const accountIsTrue: Check = function* ({ scenario, shown }, expected) {
  for (const message of expected.accepted) {
    const alert = shown.find(({ id }) => id === message.id);
    const state = stateOf(message, expected);
    if (alert?.state !== state)
      yield { kind: 'wrong chain', detail: `${message.name} is ${alert?.state}, not ${state}` };

    for (const destination of scenario.destinations) {
      const delivery = alert?.deliveries.find((each) => each.destination === destination);
      // A superseded warning goes nowhere new, so it need not inherit the destinations of an ancestor that came late.
      const inherits = isCancel(message) || expected.successorsOf(message).length === 0;
      if (!delivery && !(inherits ? expected.isRouted : expected.matches)(message, destination)) continue;
      const fault = delivery ? faultIn(delivery, message, expected.sendsOf(message, destination)) : 'is missing';
      const detail = `${message.name} to ${destination} ${fault} (${delivery?.state}: ${delivery?.reason})`;
      if (fault) yield { kind: delivery?.state === 'pending' ? 'never settled' : 'wrong account', detail };
    }
  }
};

function stateOf(message: Message, { successorsOf, hasExpired }: Expected) {
  const successors = successorsOf(message);
  if ([message, ...successors].some(isCancel)) return 'cancelled';
  if (successors.length > 0) return 'superseded';
  return hasExpired(message) ? 'expired' : 'active';
}

function faultIn({ state, reason, needsPerson }: Shape<'Delivery'>, { alert }: Message, sends: Send[]) {
  const wasTaken = sends.some(isTaken);
  if (state === 'pending') return 'is still pending';
  if (state === 'delivered') return wasTaken ? undefined : 'never arrived';
  if (!reason) return 'has no reason';
  if (wasTaken && state !== 'unconfirmed' && !reason.includes('may have arrived'))
    return 'arrived, and nothing says that it may have';
  const callsForPerson =
    ['held', 'failed', 'unconfirmed'].includes(state) || (state === 'rejected' && alert.status === 'Actual');
  return callsForPerson && !needsPerson ? 'is not shown as needing a person' : undefined;
}
