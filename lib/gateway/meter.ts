/** What the gateway measures. Those of a delivery carry its destination, and those of a poll its source. */
export const METRICS = {
  Accepted: 'Count',
  Duplicate: 'Count',
  /** Conflicts too. */
  Refused: 'Count',
  /** Refused, and kept for a person, since it was polled or came as an event. */
  SetAside: 'Count',
  /** A recipient, such as a station, has answered with an Error to an Actual alert that went out. */
  RecipientErrors: 'Count',

  Delivered: 'Count',
  Held: 'Count',
  Skipped: 'Count',
  Rejected: 'Count',
  Failed: 'Count',
  Unconfirmed: 'Count',
  /** An Actual alert was rejected, or taken and not passed on, or kept from where its warning stands. */
  FellShort: 'Count',
  /** From acceptance to delivery. */
  Latency: 'Milliseconds',

  /** One for each sweep that did all that was due. Every sweep gives the next two, for every destination, as 0 if there is none. */
  Sweeps: 'Count',
  OldestPending: 'Seconds',
  OldestHeld: 'Seconds',
  /** One for each poll that read its source without a fault. */
  Polls: 'Count',

  /** Given by each check of a destination, as 0 if all is well. */
  CheckProblems: 'Count',
  CertificateDaysLeft: 'Count',
} as const;
export type Metric = keyof typeof METRICS;

export interface Meter {
  record(metric: Metric, value: number, of?: { destination: string } | { source: string }): void;
}
