import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { formatTime } from '../../lib/cap/time.ts';
import { poll } from '../../lib/gateway/polling/poll.ts';
import { aCancel, anAlert, anUpdate, sampleWith } from '../support/alerts.ts';
import { startDmOpenRig, type DmOpenRig } from '../support/dm-open.ts';
import { idOf } from '../support/rig.ts';

const startPolling = (open = {}) => startDmOpenRig({ nws: null, open });
const several = (length: number) => Array.from({ length }, () => anAlert());
const admitted = (rig: DmOpenRig) =>
  rig.logs.filter(({ message }) => message === 'alert accepted').map(({ alertId }) => alertId);
const isCommit = ({ action, body }) => action === 'PutItem' && body.includes('"receipt"');

test('alerts are admitted oldest first, and what the overlap repeats is not read again', async () => {
  const rig = await startPolling();
  const alerts = several(5);
  await rig.neighbourPosts(...alerts);
  expect((await rig.poll()).poll).toMatchObject({ accepted: 5, left: 0 });
  expect(admitted(rig)).toEqual(alerts.map(idOf));
  expect((await rig.poll()).poll).toMatchObject({ accepted: 0, duplicates: 0 });
  expect(rig.sent()).toHaveLength(5);
  expect((await rig.alert(alerts[0])).from).toBe('open');
});

test('the marks of what is done go once the overlap has passed them', async () => {
  const rig = await startPolling();
  const marks = async () => (await rig.items()).filter(({ sk }) => sk.S!.startsWith('done#')).length;
  await rig.neighbourPosts(...several(3));
  await rig.poll();
  expect(await marks()).toBe(3);
  rig.skip(301);
  await rig.poll();
  await rig.poll();
  expect(await marks()).toBe(0);
});

test.for([-600, 600])("the cursor is in the server's time, with its clock %i s off", async (clockSkewSeconds) => {
  const rig = await startPolling({ overlapSeconds: 0 });
  await rig.setState({ clockSkewSeconds });
  await rig.poll();
  expect((await rig.source()).cursor).toBe(new Date(rig.now() - 1 + clockSkewSeconds * 1000).toISOString());
  await rig.neighbourPosts(anAlert());
  rig.skip(60);
  await rig.poll();
  expect(rig.sent()).toHaveLength(1);
});

test.for([-600, 600])("nothing is lost when the server's clock jumps by %i s", async (clockSkewSeconds) => {
  const rig = await startPolling({ overlapSeconds: 5 });
  await rig.poll();
  await rig.neighbourPosts(anAlert());
  await rig.setState({ clockSkewSeconds });
  await rig.neighbourPosts(anAlert());
  rig.skip(60);
  await rig.poll();
  expect(rig.sent()).toHaveLength(2);
});

test.for([true, false])('an outage of days loses nothing, and shows meanwhile (polled before: %s)', async (before) => {
  const rig = await startPolling();
  if (before) await rig.poll();
  await rig.setState({ fault: 'down' });
  await rig.poll();
  const alerts = several(3);
  for (const alert of alerts) {
    await rig.neighbourPosts(alert);
    rig.skip(86_400);
    await rig.poll();
  }
  expect(await rig.source()).toMatchObject({ health: 'failing', lastError: expect.stringContaining('503') });

  await rig.setState({ fault: null });
  await rig.poll();
  expect([admitted(rig), (await rig.source()).health]).toEqual([alerts.map(idOf), 'ok']);
});

test('a server that hangs is given up on at the time limit', async () => {
  const rig = await startPolling({ timeoutSeconds: 0.2 });
  rig.wire.fate = () => sleep(5000, undefined, { ref: false });
  await rig.poll();
  expect((await rig.source()).health).toBe('failing');
});

test('the cursor stays until every alert is stored, and one that cannot be stored holds up no other', async () => {
  const rig = await startPolling({ overlapSeconds: 0 });
  await rig.poll();
  const { cursor } = await rig.source();
  const alerts = several(3);
  await rig.neighbourPosts(...alerts);
  rig.skip(60);
  rig.table.fate = (request) => (isCommit(request) && request.body.includes(idOf(alerts[1])) ? 'before' : undefined);
  await rig.poll();
  expect(await rig.source()).toMatchObject({ cursor, backlog: 1, health: 'failing' });
  expect(rig.sent()).toHaveLength(2);

  rig.table.mend();
  await rig.poll();
  expect(rig.sent()).toHaveLength(3);
  expect((await rig.source()).cursor > cursor).toBe(true);
});

test('a reply that is too much for one run is finished by the next ones, which skip what is done', async () => {
  const rig = await startPolling();
  const alerts = several(10);
  await rig.neighbourPosts(...alerts);
  const runs = [];
  while ((await rig.source()).cursor === undefined) {
    const timeUp = new AbortController();
    let commits = 0;
    rig.table.fate = (request) => void (isCommit(request) && ++commits === 4 && timeUp.abort());
    const { accepted, duplicates, left } = (await poll(rig.gateway, rig.gateway.sources.get('open')!, timeUp.signal))!;
    runs.push([accepted, duplicates, left]);
    rig.skip(600);
  }
  expect(runs).toEqual([
    [4, 0, 6],
    [4, 0, 2],
    [2, 0, 0],
  ]);
  expect(admitted(rig)).toEqual(alerts.map(idOf));
});

test('a reply over the size limit is told, keeps the cursor, and does not stop new alerts', async () => {
  const rig = await startPolling({ maxReplyMiB: 0.01 });
  await rig.poll();
  const { cursor } = await rig.source();
  await rig.neighbourPosts(...several(10));
  rig.skip(600);
  const latest = anAlert();
  await rig.neighbourPosts(latest);
  await rig.poll();
  expect(await rig.source()).toMatchObject({ cursor, lastError: expect.stringContaining('raise maxReplyMiB') });
  expect(rig.sent()).toEqual([idOf(latest)]);
});

test('a backlog that is never answered does not stop new alerts either', async () => {
  const rig = await startPolling({ overlapSeconds: 0 });
  await rig.poll();
  rig.skip(3600);
  await rig.neighbourPosts(anAlert({ lasts: 600 }));
  rig.skip(60);
  let lists = 0;
  rig.wire.fate = (method) => (method.startsWith('getAlerts') && lists++ === 0 ? 'unanswered' : undefined);
  await rig.poll();
  expect([rig.sent().length, (await rig.source()).lastError]).toEqual([
    1,
    expect.stringContaining('raise timeoutSeconds'),
  ]);
});

test('polls at the same moment lose nothing and send nothing twice', async () => {
  const rig = await startPolling({ overlapSeconds: 0 });
  const alerts = several(12);
  for (let round = 0; round < 3; round++) {
    await Promise.all([rig.poll(), rig.neighbourPosts(...alerts.slice(4 * round, 4 * round + 4)), rig.poll()]);
    rig.skip(30);
  }
  await Promise.all([rig.poll(), rig.poll(), rig.poll()]);
  await rig.later(15);
  expect(rig.sent().sort()).toEqual(alerts.map(idOf).sort());
});

test('a bad alert is kept aside once, with its findings and its text, and stops nothing', async () => {
  const rig = await startPolling();
  const [first, bad, last] = [anAlert(), anAlert({ identifier: 'BAD-1', info: { urgency: 'Future' } }), anAlert()];
  await rig.neighbourPosts(first, bad, last);
  rig.wire.fate = (method) =>
    method.startsWith('getAlerts') ? (xml) => sampleWith('>Future<', '>Soon<', xml) : undefined;
  await rig.poll();
  await rig.poll();

  const { health, cursor, setAside } = await rig.source();
  expect([health, typeof cursor, admitted(rig)]).toEqual(['ok', 'string', [first, last].map(idOf)]);
  expect(setAside).toMatchObject([{ label: 'alerts@ema.example,BAD-1', detail: expect.stringContaining('Soon') }]);
  expect(setAside[0].findings[0]).toMatchObject({ level: 'error', path: '/alert/info[1]/urgency' });
  const { bytes } = await rig.request('GET', `/v1/sources/open/set-aside/${setAside[0].id}`);
  expect(bytes.toString()).toContain('<urgency>Soon</urgency>');
});

test('a polled chain is followed', async () => {
  const rig = await startPolling();
  const alert = anAlert();
  const update = anUpdate(alert);
  for (const message of [alert, update, aCancel(update)]) {
    await rig.neighbourPosts(message);
    await rig.poll();
  }
  expect(rig.events().map(({ type }) => type)).toEqual(['cap.alert', 'cap.update', 'cap.cancel']);
  expect((await rig.alert(alert)).state).toBe('cancelled');
});

test.for([
  ['posted', ['late', 'recent']],
  ['sent', ['recent']],
] as const)('a backfill by %s reads from before the cursor, and leaves the cursor alone', async ([by, identifiers]) => {
  const rig = await startPolling();
  await rig.neighbourPosts(anAlert({ identifier: 'old', sent: '2020-01-01T00:00:00-06:00' }));
  rig.skip(3600);
  const sent = formatTime(rig.now(), 0);
  await rig.neighbourPosts(anAlert({ identifier: 'late' }), anAlert({ identifier: 'recent', sent }));
  rig.skip(1800);
  await rig.poll();
  expect(admitted(rig)).toEqual([]);

  const path = `/v1/sources/open/backfill?since=${sent}&by=${by}`;
  expect((await rig.request('POST', path)).status).toBe(202);
  await rig.poll();
  const { alerts } = await rig.get('/v1/alerts');
  expect(alerts.map(({ identifier }) => identifier).sort()).toEqual(identifiers);
  const done = { requestedBy: 'eoc', finishedAt: expect.any(String) };
  expect((await rig.source()).backfill).toMatchObject({ ...done, accepted: identifiers.length });

  await rig.request('POST', path);
  await rig.poll();
  expect((await rig.source()).backfill).toMatchObject({ ...done, accepted: 0, duplicates: identifiers.length });
  expect((await rig.poll()).backfill).toBeUndefined();
});

const aRoutineAlert = () => anAlert({ info: { severity: 'Minor', urgency: 'Future' } });
const routine = (length: number) => Array.from({ length }, aRoutineAlert);

test('urgent alerts are admitted first, and each kind oldest first', async () => {
  const rig = await startPolling();
  const [backlog, warning] = [routine(4), anAlert()];
  const cancel = aCancel(anAlert());
  await rig.neighbourPosts(...backlog.slice(0, 2), warning, ...backlog.slice(2), cancel);
  await rig.poll();
  expect(admitted(rig)).toEqual([warning, cancel, ...backlog].map(idOf));
});

test('an alert whose Cancel has overtaken it in one reply is never sent', async () => {
  const rig = await startPolling();
  const alert = aRoutineAlert();
  await rig.neighbourPosts(alert, aCancel(alert));
  await rig.poll();
  expect((await rig.alert(alert)).state).toBe('cancelled');
  expect(rig.sent()).not.toContain(idOf(alert));
});

test('a poll leaves its backlog, and the cursor, when the next is due, and that takes a new warning first', async () => {
  const rig = await startPolling();
  const [backlog, warning] = [routine(20), anAlert()];
  await rig.neighbourPosts(...backlog);
  rig.table.fate = (request) => void (isCommit(request) && rig.skip(20));
  const { accepted, left } = (await rig.poll()).poll!;
  expect(left).toBeGreaterThan(0);
  expect(await rig.source()).toMatchObject({ health: 'ok', backlog: left });
  expect((await rig.source()).cursor).toBeUndefined();

  rig.table.mend();
  await rig.neighbourPosts(warning);
  await rig.poll();
  expect(admitted(rig)).toEqual(backlog.toSpliced(accepted, 0, warning).map(idOf));
  expect(await rig.source()).toMatchObject({ backlog: 0, cursor: expect.any(String) });
});
