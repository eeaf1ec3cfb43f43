// What was seen from outside the gateway during one run. The checks read nothing else.
import type { Shape } from '../../lib/api/shapes.ts';
import type { DestinationName, Message, Scenario, Submission } from './scenario.ts';

/** One call of a handler. */
export interface Invocation {
  label: string;
  startedAt: number;
  /** One of its requests to DynamoDB or SQS failed or was slow, or it was stopped. */
  isDisturbed: boolean;
  isStopped: boolean;
  /** Its requests that have had no answer yet. */
  waitingFor: number;
  hasReturned: boolean;
}

/** A post that was answered with anything but 503. */
export interface Post extends Submission {
  status: number;
  id: string | undefined;
  answeredAt: number;
  by: Invocation;
}

/** One request that carried a message to a destination. */
export interface Send {
  destination: DestinationName;
  message: Message;
  by: Invocation;
  leftAt: number;
  /** When the answer came, or the time limit did. */
  endedAt: number;
  answer: 'yes' | 'no' | 'later' | 'none';
  retryAfterSeconds?: number;
  /** When the destination acted on it, if it did. That is after `endedAt` for one that landed late. */
  takenAt?: number;
  /** The same for every attempt. HazCollect and IPAWS have none but the alert's identifier. */
  deliveryId: string;
  /** From the CAP that it carried, if any. */
  cap?: { status: string; note: string | undefined };
  /** The earlier messages that it tells the destination to end. */
  names: Message[];
}

export interface History {
  scenario: Scenario;
  posts: Post[];
  sends: Send[];
  releases: { message: Message; askedAt: number; status: number | undefined }[];
  /** The deliveries that were in the hands of a worker that was disturbed. */
  disturbed: { alertId: string; destination: string }[];
  /** How often each kind of fault was injected. */
  faults: Record<string, number>;
  endedAt: number;
  /** The gateway's own account at the end. It is checked against the rest, and excuses nothing. */
  shown: Shape<'AlertSummary'>[];
  original?: { message: Message; xml: string };
}
