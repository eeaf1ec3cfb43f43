// Every check can fail: each test spoils one thing in the history of a faultless run.
import { beforeAll, expect, test } from 'vitest';
import { DAY } from '../../lib/cap/time.ts';
import type { Breach, Exception } from './breach.ts';
import { deliveryIn } from './expected.ts';
import type { Action, History, Send } from './history.ts';
import type { Message } from './messages.ts';
import { check, runs, seedsWhere } from './model.ts';
import type { Scenario } from './scenario.ts';
import { START } from './timeline.ts';

const CALM: Partial<Scenario> = {
  ...{ destinations: ['hook', 'radio', 'phones'], isFiltered: false, needsApproval: false, isAuthoritative: false },
  ...{ commands: [], isReviewed: false, down: undefined, skew: 0, retentionDays: 1 },
  rates: { aws: 0, write: 0, blob: 0, crash: 0, queue: 0, destination: 0, feed: 0 },
};

/** These messages, with nothing unusual about any. */
const hasOnly = (names: string, messages: Message[]) =>
  messages.map(({ name }) => name).join() === names &&
  messages.every(
    ({ alert, client, isBlocked, expiresAt }) =>
      alert.status === 'Actual' &&
      alert.scope === 'Public' &&
      client !== 'neighbour' &&
      !isBlocked &&
      expiresAt > START + 3_600_000,
  );

const RUNS = {
  /** An Alert and, well after it, its Cancel. */
  cancelled: ({ messages, submissions, listings }: Scenario) =>
    hasOnly('A0,C1', messages) &&
    listings.length === 0 &&
    submissions.length === 2 &&
    submissions[1].at > submissions[0].at + 2000,
  large: ({ messages, submissions }: Scenario) => hasOnly('A0', messages) && submissions[0]?.xml.includes('<derefUri>'),
  polled: ({ messages, submissions }: Scenario) => hasOnly('A0', messages) && submissions.length === 0,
  refused: ({ messages, submissions }: Scenario) =>
    hasOnly('A0,Error-A0', messages) && messages[1].client === 'radio' && submissions.length > 0,
};
type RunName = keyof typeof RUNS;

const faultless = {} as Record<RunName, History>;
beforeAll(async () => {
  const names = Object.keys(RUNS) as RunName[];
  const seeds = names.flatMap((name) => [...seedsWhere(RUNS[name], 1)]);
  for await (const { history } of runs(seeds, { scenario: CALM })) faultless[names.shift()!] = history;
}, 300_000);

test.for<[RunName, number]>([
  ['cancelled', 6],
  ['large', 3],
  ['polled', 1],
  ['refused', 4],
])('the faultless run "%s" makes %i sends, and has nothing to remark on', ([name, sends]) => {
  expect(faultless[name].sends).toHaveLength(sends);
  expect(check(faultless[name])).toEqual([]);
});

type Spoil = (history: History, alert: Send, cancel: Send) => unknown;
const again = (send: Send, changes: Partial<Send> = {}) => ({
  ...send,
  leftAt: send.endedAt + 1,
  endedAt: send.endedAt + 2,
  ...changes,
});
const deliveryOf = ({ shown }: History, { message, destination }: Send) => deliveryIn(shown, message, destination)!;
const itemOf = ({ items }: History, kind: string) => items.find(({ sk }) => sk.includes(kind))!;
const sendTo = ({ sends }: History, destination: string) => sends.find((each) => each.destination === destination)!;

/** An operator's action on a send's delivery, which the gateway answered with 200 and recorded. */
function act(history: History, { message, destination, by }: Send, action: Action['action'], at: number) {
  history.actions.push({ action, message, destination, askedAt: at, answeredAt: at + 1, status: 200, by });
  deliveryIn(history.shown, message, destination)!.actions.push({ action, by: 'eoc', at: '' });
}

function actInReview(history: History, send: Send, action: Action['action']) {
  history.reviewed = { at: history.endedAt, shown: structuredClone(history.shown) };
  act(history, send, action, history.endedAt + 1);
}

function expectFound(kind: Breach | Exception, name: RunName, spoil: Spoil) {
  const history = structuredClone(faultless[name]);
  const [alert, cancel] = history.sends.filter(({ destination }) => destination === 'radio');
  spoil(history, alert, cancel);
  expect(check(history).map((each) => each.kind)).toContain(kind);
}

test.for<[Breach | Exception, string, Spoil]>([
  ['lost', 'a Cancel that never arrived', (_, __, cancel) => delete cancel.takenAt],
  ['never settled', 'a delivery left pending', (history, alert) => (deliveryOf(history, alert).state = 'pending')],
  ['wrong answer', 'a second 202', ({ posts }) => posts.push(posts[0])],
  ['wrong answer', 'an accepted conflict', ({ posts }) => posts.push({ ...posts[0], wording: 'Other', status: 200 })],
  ['wrong content', 'other words', (_, alert) => (alert.cap!.note = 'Other')],
  ['wrong content', 'another status', (_, alert) => (alert.cap!.status = 'Test')],
  ['needless repeat', 'a repeat after a clear answer', ({ sends }, alert) => sends.push(again(alert))],
  [
    'sent though superseded',
    'a send after the Cancel',
    ({ endedAt }, alert) => Object.assign(alert, { leftAt: endedAt, by: { ...alert.by, wrote: {} } }),
  ],
  ['warning left standing', 'a Cancel that names nothing', (_, __, cancel) => (cancel.names = [])],
  ['wrong chain', 'a cancelled alert shown as active', ({ shown }) => (shown[1].state = 'active')],
  [
    'out of order',
    'an Alert after its Cancel',
    (_, alert, cancel) => (alert.takenAt = alert.endedAt = cancel.takenAt! + 1),
  ],
  [
    'timed out and landed late',
    'the same, past its time limit',
    (_, alert, cancel) => (alert.takenAt = cancel.endedAt + 1),
  ],
  ['sent after expiry', 'a send at expiry', (_, alert) => (alert.message.expiresAt = alert.leftAt)],
  ['two at once', 'two sends that overlap', ({ sends }, alert) => sends.push({ ...alert })],
  ['unstable id', 'a repeat under another id', ({ sends }, alert) => sends.push(again(alert, { deliveryId: 'other' }))],
  [
    'too soon',
    'Retry-After ignored',
    ({ sends }, alert) => sends.push(again(Object.assign(alert, { retryAfterSeconds: 5 }))),
  ],
  ['not meant for it', 'a test on the air', (_, alert) => (alert.message.alert.status = 'Test')],
  ['not meant for it', 'a blocked alert on the air', (_, alert) => (alert.message.isBlocked = true)],
  ['not meant for it', 'no approval', ({ scenario }) => (scenario.needsApproval = true)],
  ['wrong account', 'a send that is not shown', (history, alert) => (deliveryOf(history, alert).state = 'skipped')],
  ['wrong account', 'a missing delivery', ({ shown }) => shown[0].deliveries.pop()],
  ['wrong account', 'an altered original', ({ original }) => (original!.xml += ' ')],
  [
    'lost',
    'a warning that phones never got',
    (history) => ((history.posts.length = 1), delete sendTo(history, 'phones').takenAt),
  ],
  [
    'not meant for it',
    'a blocked alert on phones',
    (history, alert) => ((history.sends = [sendTo(history, 'phones')]), (alert.message.isBlocked = true)),
  ],
  [
    'sent after expiry',
    'a send at expiry by its own clock',
    (_, alert) => (alert.by.skew = alert.message.expiresAt - alert.leftAt),
  ],
  ['wrong answer', 'a first post taken for a duplicate', ({ posts }) => (posts[0].status = 200)],
  [
    'ends what it never had',
    'a Cancel of a refused warning',
    (_, alert) => Object.assign(alert, { answer: 'no', takenAt: undefined }),
  ],
  [
    'groundless doubt',
    'doubt after a clear answer',
    (history, alert) => (deliveryOf(history, alert).mayHaveArrived = true),
  ],
  ['wrong account', 'a reason with no code', (history, alert) => (deliveryOf(history, alert).reason = 'Late')],
  ['sent though discarded', 'a send after a discard', (history, alert) => act(history, alert, 'discard', START - 5)],
  [
    'wrong account',
    'an action that is not recorded',
    (history, alert) => (act(history, alert, 'retry', START), deliveryOf(history, alert).actions.pop()),
  ],
  [
    'wrong account',
    'an Error that nobody posted',
    (history, alert) => Object.assign(deliveryOf(history, alert), { reason: 'Error', reasonCode: 'recipient-error' }),
  ],
  [
    'removed too soon',
    'a delivery that goes before its alert',
    (history) => (itemOf(history, '#delivery#').goesAt! -= 1000),
  ],
  [
    'removed too soon',
    'a mark that goes before its alert',
    (history) => (itemOf(history, '#follower#').goesAt! -= 1000),
  ],
  ['removed too soon', 'an alert that goes before its time', ({ scenario }) => (scenario.retentionDays = 30)],
  ['removed too soon', 'a stamp with no retention', ({ scenario }) => (scenario.retentionDays = undefined)],
])('"%s" is found for %s', ([kind, , spoil]) => expectFound(kind, 'cancelled', spoil));

test.for<[Breach, string, RunName, Spoil]>([
  ['lost', 'a blob that is not stored', 'large', ({ blobs }) => blobs.pop()],
  [
    'removed too soon',
    'a blob that goes before its alert',
    'large',
    (history) => (itemOf(history, 'blob').goesAt! -= 8 * DAY),
  ],
  [
    'wrong content',
    'a picture that is cut short',
    'large',
    (history) => (sendTo(history, 'hook').cap!.picture = 'AAAA'),
  ],
  ['lost', 'a polled alert that is not stored', 'polled', ({ shown }) => shown.pop()],
  ['lost', 'a polled alert that is not passed on', 'polled', ({ sends }) => sends.pop()],
  ['not meant for it', 'a polled alert on the air', 'polled', ({ sends }) => (sends[0].destination = 'radio')],
  ['wrong account', 'a polled alert shown as posted', 'polled', ({ shown }) => (shown[0].from = 'eoc')],
  [
    'error not shown',
    'a refused alert that stays green',
    'refused',
    (history, alert) => (deliveryOf(history, alert).needsPerson = false),
  ],
  ['not meant for it', 'an Error on the air', 'refused', ({ sends }) => (sends.at(-1)!.destination = 'phones')],
  [
    'wrong account',
    'an Error that cannot be marked as seen',
    'refused',
    (history, alert) => actInReview(history, alert, 'discard'),
  ],
  ['lost', 'a retry that sends nothing', 'refused', (history, alert) => actInReview(history, alert, 'retry')],
])('"%s" is found for %s', ([kind, , name, spoil]) => expectFound(kind, name, spoil));
