// What the conformance suite needs to know of one kind of destination. Each kind has a file here, named for its type.

export interface Reply {
  status: number;
  contentType: string;
  body: string;
}

export interface Fixture {
  /** The address of the far end, which the fixture has started on loopback. The suite puts a proxy in front of it. */
  target: string;
  /** The destination's settings beside `name`, `type` and `mode`. `origin` is the proxy's address. */
  settings(origin: string): object;
  env: Record<string, string>;
  /** Each secret, in every form in which a request may carry it. */
  secrets: string[];
  /** The HTTP status with which the far end takes a message. */
  takenStatus: number;
  /** Whether a request's body is a message, as against a question. Without this, every request is. */
  isSend?(body: string): boolean;
  /** How the far end refuses a message for good, in these words. */
  refusal(words: string): Reply;
  /** How the far end reports a passing trouble of its own, in these words. */
  trouble(words: string): Reply;
  /** What the far end has taken, oldest first. `key` is what it would know a repeat by. */
  taken(): Promise<{ key: string; isCancel: boolean }[]>;
}

/** `now` is the gateway's clock. Whatever the fixture starts, it stops when the test ends. */
export type StartFixture = (now: () => number) => Promise<Fixture>;

/** For a query string, since some systems take their key there. It has an escape, as a key in base64 may. */
export const URL_KEY = 'key%2Bin-the-url';
