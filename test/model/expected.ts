// What the guarantees call for, worked out from the posts and the feed alone. It shares no logic with the gateway.
import type { Shape } from '../../lib/api/shapes.ts';
import { keyOf, type Action, type History, type Post, type Send } from './history.ts';
import type { Message } from './messages.ts';
import type { DestinationName } from './scenario.ts';

export const isCancel = ({ alert }: Message) => alert.msgType === 'Cancel';
export const isAnswer = ({ alert }: Message) => alert.msgType === 'Ack' || alert.msgType === 'Error';
export const isAcceptance = ({ status }: Post) => status === 200 || status === 202;
export const isTaken = (send: Send): send is Send & { takenAt: number } => send.takenAt !== undefined;

/** When its worker took the delivery. */
export const leasedAt = ({ by, message, destination, leftAt }: Send) =>
  Math.min(by.wrote[keyOf(message.id, destination)] ?? Infinity, leftAt);

/** An action that met a fault may have taken effect whatever the answer, and may do so later still. */
export const mayHaveWorked = ({ status, by }: Action) => status === 200 || by.metFault;
export const mayWorkAfter = (time: number) => (action: Action) =>
  mayHaveWorked(action) && (action.answeredAt > time || action.by.wasCutOff);

export const deliveryIn = (shown: Shape<'AlertSummary'>[], message: Message, destination: DestinationName) =>
  shown.find(({ id }) => id === message.id)?.deliveries.find((each) => each.destination === destination);

/** Which messages were accepted, and which supersede which. */
function chainsOf({ scenario, posts, polls }: History) {
  const acceptancesOf = (message: Message) => posts.filter((post) => post.message === message && isAcceptance(post));
  const isPosted = (message: Message) => acceptancesOf(message).length > 0;
  const isListed = (message: Message) => scenario.listings.some((each) => each.message === message);
  const accepted = scenario.messages.filter((message) => isPosted(message) || isListed(message));
  const isAccepted = (message: Message) => accepted.includes(message);

  function statusAllows(later: Message, earlier: Message) {
    const { status } = later.alert;
    return !isAnswer(later) && status !== 'Draft' && (earlier.alert.status !== 'Actual' || status === 'Actual');
  }

  /** Whether `later` supersedes `earlier`, going only by the messages that `counts`. */
  function follows(later: Message, earlier: Message, counts = isAccepted): boolean {
    const hasAuthority = (over: Message) => {
      if (!isListed(later)) return later.client === 'eoc' || over.client === 'neighbour';
      // Over a client's alert, a polled message has no authority until a client posts it too.
      return scenario.isAuthoritative || !isPosted(over) || (isPosted(later) && counts(later));
    };
    return later.references.some(
      (each) =>
        statusAllows(later, each) &&
        hasAuthority(each) &&
        (each === earlier || (counts(each) && follows(each, earlier, counts))),
    );
  }

  /** Also true if `later` superseded only a polled copy, until a client's post took that copy's place. */
  const mayFollow = (later: Message, earlier: Message): boolean =>
    later.references.some(
      (each) =>
        (follows(later, each) || (statusAllows(later, each) && isListed(later) && isListed(each))) &&
        (each === earlier || (isAccepted(each) && mayFollow(each, earlier))),
    );

  return {
    ...{ accepted, acceptancesOf, isPosted, follows, mayFollow },
    ancestorsOf: (message: Message) => accepted.filter((each) => follows(message, each)),
    successorsOf: (message: Message) => accepted.filter((each) => follows(each, message)),
    possibleAncestorsOf: (message: Message) => accepted.filter((each) => mayFollow(message, each)),
    possibleSuccessorsOf: (message: Message) => accepted.filter((each) => mayFollow(each, message)),
    /** By then its client had had a 2xx or, if it is only in the feed, a poll had taken it in. */
    wasAcceptedBy: (time: number) => (message: Message) =>
      (isPosted(message) ? acceptancesOf(message) : polls.filter(({ listed }) => listed.includes(message))).some(
        ({ answeredAt }) => answeredAt < time,
      ),
  };
}

export type Expected = ReturnType<typeof expectedOf>;

export function expectedOf(history: History) {
  const { scenario, sends, actions, workers, shown, reviewed, endedAt } = history;
  const chains = chainsOf(history);
  const { accepted, isPosted, ancestorsOf, possibleAncestorsOf } = chains;

  function matches(message: Message, destination: DestinationName) {
    if (message.alert.status === 'Draft' || message.alert.scope !== 'Public') return false;
    return destination === 'hook' ? !scenario.isFiltered || message.event === 'EVI' : isPosted(message);
  }
  /** A successor goes wherever an ancestor matched, and an answer wherever the message that it answers did. */
  const isRouted = (message: Message, destination: DestinationName) =>
    [message, ...(isAnswer(message) ? message.references : ancestorsOf(message))].some((each) =>
      matches(each, destination),
    );
  const mayBeRouted = (message: Message, destination: DestinationName): boolean =>
    matches(message, destination) ||
    (isAnswer(message) ? message.references : possibleAncestorsOf(message)).some((each) =>
      mayBeRouted(each, destination),
    );

  /** Guarantee 6. */
  function mayGo(message: Message, destination: DestinationName) {
    const { status, scope } = message.alert;
    if (status === 'Draft' || scope !== 'Public' || !mayBeRouted(message, destination)) return false;
    if (destination === 'hook') return true;
    if (isAnswer(message) || !isPosted(message)) return false;
    // IPAWS is given BLOCKCHANNEL as it is.
    if (destination === 'fema') return status === 'Actual';
    return !message.isBlocked && (destination === 'nws' || status === 'Actual');
  }

  const sendsOf = (message: Message, destination: DestinationName) =>
    sends.filter((send) => send.message === message && send.destination === destination);
  const actionsOn = (message: Message, destination: DestinationName, action: Action['action']) =>
    actions.filter((each) => each.message === message && each.destination === destination && each.action === action);
  const wasRetriedAfter = (time: number, message: Message, destination: DestinationName) =>
    actionsOn(message, destination, 'retry').some(({ status, askedAt }) => status === 200 && askedAt > time);
  const discardsOf = (message: Message, destination: DestinationName) =>
    actionsOn(message, destination, 'discard').filter(mayHaveWorked);

  return {
    ...{ ...chains, matches, isRouted, mayGo, sendsOf, actionsOn },
    /** Each accepted message, with each destination. */
    pairs: accepted.flatMap((message) => scenario.destinations.map((destination) => ({ message, destination }))),
    wasTaken: (message: Message, destination: DestinationName) => sendsOf(message, destination).some(isTaken),
    /** And no operator has retried it since. */
    wasRefused: (message: Message, destination: DestinationName) =>
      sendsOf(message, destination).some(
        ({ answer, by, endedAt }) =>
          answer === 'no' && (by.wasCutOff || !wasRetriedAfter(endedAt, message, destination)),
      ),
    /** And no operator has retried it since. */
    mayBeDiscarded: (message: Message, destination: DestinationName) =>
      discardsOf(message, destination).some(
        ({ by, answeredAt }) => by.wasCutOff || !wasRetriedAfter(answeredAt, message, destination),
      ),
    /** The gateway had cause to think that the destination might have it. */
    wasInDoubt: (message: Message, destination: DestinationName) =>
      sendsOf(message, destination).some(({ answer }) => answer === 'none') ||
      workers.some(({ wasCutOff, wrote }) => wasCutOff && keyOf(message.id, destination) in wrote),
    /** An exception is allowed only if it is put before a person, or a person has marked it as seen. */
    asksForPerson: (message: Message, destination: DestinationName) =>
      [shown, reviewed?.shown ?? []].some((account) => deliveryIn(account, message, destination)?.needsPerson) ||
      discardsOf(message, destination).length > 0,
    hasExpired: ({ expiresAt }: Message) => expiresAt <= endedAt,
  };
}
