// Every check can fail: each test spoils one thing in the history of a faultless run.
import { beforeAll, expect, test } from 'vitest';
import type { Breach, Exception } from './breach.ts';
import type { History, Send } from './history.ts';
import { check, runs, seedsFrom } from './model.ts';
import { scenarioOf, type Scenario } from './scenario.ts';
import { START } from './timeline.ts';

/** An Alert and, well after it, its Cancel, with nothing unusual about either. */
const isPlain = ({ messages, submissions, rates, needsApproval }: Scenario) =>
  messages.map(({ name }) => name).join() === 'A0,C1' &&
  messages.every(
    ({ alert, client, isBlocked }) =>
      alert.status === 'Actual' && alert.scope === 'Public' && client === 'eoc' && !isBlocked,
  ) &&
  messages[0].event === 'EVI' &&
  messages[0].expiresAt > START + 3_600_000 &&
  submissions.length === 2 &&
  submissions[1].at > submissions[0].at + 2000 &&
  rates.aws + rates.crash + rates.queue + rates.destination === 0 &&
  !needsApproval;

let faultless: History;
beforeAll(async () => {
  const seed = seedsFrom(1, 100_000).find((each) => isPlain(scenarioOf(each)))!;
  for await (const { history } of runs([seed])) faultless = history;
}, 300_000);

test('a faultless run has nothing to remark on', () => {
  expect(faultless.sends.length).toBeGreaterThanOrEqual(4);
  expect(check(faultless)).toEqual([]);
});

type Spoil = (history: History, alert: Send, cancel: Send) => unknown;
const again = (send: Send, changes: Partial<Send> = {}) => ({
  ...send,
  leftAt: send.endedAt + 1,
  endedAt: send.endedAt + 2,
  ...changes,
});
const deliveryOf = ({ shown }: History, { message, destination }: Send) =>
  shown.find(({ id }) => id === message.id)!.deliveries.find((each) => each.destination === destination)!;

test.for<[Breach | Exception, string, Spoil]>([
  ['lost', 'a Cancel that never arrived', (_, __, cancel) => delete cancel.takenAt],
  ['never settled', 'a delivery left pending', (history, alert) => (deliveryOf(history, alert).state = 'pending')],
  ['wrong answer', 'a second 202', ({ posts }) => posts.push(posts[0])],
  ['wrong answer', 'an accepted conflict', ({ posts }) => posts.push({ ...posts[0], wording: 'Other', status: 200 })],
  ['wrong content', 'other words', (_, alert) => (alert.cap!.note = 'Other')],
  ['wrong content', 'another status', (_, alert) => (alert.cap!.status = 'Test')],
  ['needless repeat', 'a repeat after a clear answer', ({ sends }, alert) => sends.push(again(alert))],
  ['sent though superseded', 'a send after the Cancel', ({ endedAt }, alert) => (alert.by.startedAt = endedAt)],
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
])('"%s" is found for %s', ([kind, , spoil]) => {
  const history = structuredClone(faultless);
  const [alert, cancel] = history.sends.filter(({ destination }) => destination === 'radio');
  spoil(history, alert, cancel);
  expect(check(history).map((each) => each.kind)).toContain(kind);
});
