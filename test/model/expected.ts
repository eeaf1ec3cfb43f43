// What the guarantees call for, worked out from the posts alone. It shares no logic with the gateway.
import type { History, Post, Send } from './history.ts';
import type { DestinationName, Message } from './scenario.ts';

export const isCancel = ({ alert }: Message) => alert.msgType === 'Cancel';
export const isAcceptance = ({ status }: Post) => status === 200 || status === 202;

function maySupersede(later: Message, earlier: Message) {
  const { status } = later.alert;
  if (status === 'Draft' || (earlier.alert.status === 'Actual' && status !== 'Actual')) return false;
  return later.client === 'eoc' || earlier.client === 'neighbour';
}

export type Expected = ReturnType<typeof expectedOf>;

export function expectedOf({ scenario, posts, sends, disturbed, shown, endedAt }: History) {
  const acceptancesOf = (message: Message) => posts.filter((post) => post.message === message && isAcceptance(post));
  const accepted = scenario.messages.filter((message) => acceptancesOf(message).length > 0);

  /** Whether `later` supersedes `earlier`, by way only of messages in between that `counts`. */
  const follows = (later: Message, earlier: Message, counts = (link: Message) => accepted.includes(link)): boolean =>
    later.references.some(
      (each) => maySupersede(later, each) && (each === earlier || (counts(each) && follows(each, earlier, counts))),
    );
  const ancestorsOf = (message: Message) => accepted.filter((each) => follows(message, each));
  const successorsOf = (message: Message) => accepted.filter((each) => follows(each, message));

  function matches({ alert, event }: Message, destination: DestinationName) {
    if (alert.status === 'Draft' || alert.scope !== 'Public') return false;
    return destination !== 'hook' || !scenario.isFiltered || event === 'EVI';
  }
  const isRouted = (message: Message, destination: DestinationName) =>
    [message, ...ancestorsOf(message)].some((each) => matches(each, destination));

  /** Guarantee 6. */
  function mayGo(message: Message, destination: DestinationName) {
    const { status, scope } = message.alert;
    if (status === 'Draft' || scope !== 'Public' || !isRouted(message, destination)) return false;
    // IPAWS is given BLOCKCHANNEL as it is.
    if (destination === 'fema') return status === 'Actual';
    return destination === 'hook' || (!message.isBlocked && (destination === 'nws' || status === 'Actual'));
  }

  const sendsOf = (message: Message, destination: DestinationName) =>
    sends.filter((send) => send.message === message && send.destination === destination);
  return {
    ...{ accepted, acceptancesOf, follows, ancestorsOf, successorsOf, matches, isRouted, mayGo, sendsOf },
    /** Each accepted message, with each destination. */
    pairs: accepted.flatMap((message) => scenario.destinations.map((destination) => ({ message, destination }))),
    wasTaken: (message: Message, destination: DestinationName) => sendsOf(message, destination).some(isTaken),
    wasRefused: (message: Message, destination: DestinationName) =>
      sendsOf(message, destination).some(({ answer }) => answer === 'no'),
    /** The gateway had cause to think that the destination might have it. */
    wasInDoubt: (message: Message, destination: DestinationName) =>
      sendsOf(message, destination).some(({ answer }) => answer === 'none') ||
      disturbed.some((each) => each.alertId === message.id && each.destination === destination),
    /** An exception is allowed only if it is put before a person. */
    asksForPerson: (message: Message, destination: DestinationName) =>
      shown.some(
        ({ id, deliveries }) =>
          id === message.id && deliveries.some((each) => each.destination === destination && each.needsPerson),
      ),
    hasExpired: ({ expiresAt }: Message) => expiresAt <= endedAt,
    /** Its client had been told so by then. */
    wasAcceptedBy: (time: number) => (message: Message) =>
      acceptancesOf(message).some((post) => post.answeredAt < time),
    /** Accepted by then, in a request that no fault kept from linking it too. */
    wasLinkedBy: (time: number) => (message: Message) =>
      acceptancesOf(message).some((post) => post.status === 202 && !post.by.isDisturbed && post.answeredAt < time),
  };
}

export const isTaken = (send: Send): send is Send & { takenAt: number } => send.takenAt !== undefined;
