import { expect, test } from 'vitest';
import { looksUrgent } from '../../../lib/gateway/polling/looks-urgent.ts';
import { aCancel, anAlert, xmlOf } from '../../support/alerts.ts';
import { atom, entry, holding, linking, pathOf, startFeedRig } from '../../support/feeds.ts';
import { idOf } from '../../support/rig.ts';

const MINOR = { severity: 'Minor', urgency: 'Future' } as const;
const routine = (length: number) => Array.from({ length }, () => anAlert({ info: MINOR }));
const isCommit = ({ action, body }) => action === 'PutItem' && body.includes('"receipt"');

const fieldsOf = ({ msgType, info: [{ severity, urgency }] }) => Object.entries({ msgType, severity, urgency });
const cap = (name: string, value: string) =>
  `<cap:${name} xmlns:cap="urn:oasis:names:tc:emergency:cap:1.2">${value}</cap:${name}>`;
const category = (name: string, value: string) => `<category term="${name}=${value}"/>`;
const describing = (write: typeof cap) => (alert) => {
  const fields = fieldsOf(alert).map(([name, value]) => write(name, value));
  return entry(alert.identifier, `<link href="${pathOf(alert)}"/>${fields.join('')}`);
};
const LISTINGS = {
  'CAP fields': describing(cap),
  categories: describing(category),
  'the alert itself': holding,
  'only a link': (alert) => linking(alert),
};
const KINDS = Object.keys(LISTINGS);

async function startFeed(kind: string) {
  const rig = await startFeedRig();
  return {
    ...rig,
    /** Takes the oldest first. */
    list(alerts) {
      rig.site.publish(...alerts);
      rig.serve(atom(...alerts.toReversed().map(LISTINGS[kind])));
    },
    /** Polls while each alert takes 20 s to store, so that the next poll is due after three. */
    async takeSlowly() {
      rig.table.fate = (request) => void (isCommit(request) && rig.skip(20));
      return rig.take().finally(rig.table.mend);
    },
  };
}

test.each([
  [cap('severity', 'Extreme'), true],
  [cap('urgency', 'Immediate'), true],
  [category('msgType', 'Cancel'), true],
  [xmlOf(aCancel(anAlert())), true],
  [xmlOf(anAlert({ info: [MINOR, {}, MINOR] })), true],
  [xmlOf(anAlert({ info: MINOR })), false],
  [xmlOf(anAlert({ status: 'Exercise' })), false],
  [cap('severity', 'Minor') + cap('urgency', 'Future'), undefined],
  ['<title>Extreme heat: Immediate action. Cancel events</title>', undefined],
])('what a listing says of urgency, case %#', (text, expected) => {
  expect(looksUrgent(Buffer.from(text))).toBe(expected);
});

test.for(KINDS)('warnings go first and the rest oldest first, fetched once, where entries give %s', async (kind) => {
  const rig = await startFeed(kind);
  const [backlog, early, late] = [routine(20), anAlert(), anAlert()];
  rig.list([early, ...backlog, late]);
  expect(await rig.take()).toMatchObject({ accepted: 22, left: 0 });
  expect(rig.admitted().slice(0, 2).sort()).toEqual([early, late].map(idOf).sort());
  expect(rig.admitted().slice(2)).toEqual(backlog.map(idOf));
  const seen = rig.site.seen();
  expect(seen).toEqual([...new Set(seen)]);
});

test.for(KINDS)('a warning that is listed during a backlog is next, where entries give %s', async (kind) => {
  const rig = await startFeed(kind);
  const [backlog, warning] = [routine(20), anAlert()];
  rig.list(backlog);
  const { accepted, left } = await rig.takeSlowly();
  expect(left).toBeGreaterThan(0);
  rig.list([...backlog, warning]);
  expect(await rig.take()).toMatchObject({ accepted: left + 1, duplicates: 0, left: 0 });
  expect(rig.admitted()).toEqual(backlog.toSpliced(accepted, 0, warning).map(idOf));
});

test('what a poll leaves for the next is reported if the feed withdraws it meanwhile', async () => {
  const rig = await startFeed('only a link');
  rig.list(routine(20));
  const { left } = await rig.takeSlowly();
  expect(left).toBeGreaterThan(0);
  rig.list([]);
  expect(await rig.take()).toMatchObject({ setAside: left });
});

test.for(['CAP fields', 'only a link'])(
  'a warning that was listed before it was published does not wait for the backlog, where entries give %s',
  async (kind) => {
    const rig = await startFeed(kind);
    const [backlog, warning] = [routine(32), anAlert()];
    rig.list([...backlog, warning]);
    rig.site.pages.delete(pathOf(warning));
    const { accepted, failed } = await rig.takeSlowly();
    expect(failed).toBe(1);
    rig.site.publish(warning);
    await rig.take();
    expect(rig.admitted()).toEqual(backlog.toSpliced(accepted, 0, warning).map(idOf));
  },
);

test('a feed that takes longer to answer than its interval is still taken in', async () => {
  const rig = await startFeed('CAP fields');
  rig.list(routine(3));
  const page = rig.site.pages.get('/feed');
  rig.serve((response) => (rig.skip(600), response.end(page)));
  expect(await rig.take()).toMatchObject({ accepted: 3, left: 0 });
});
