import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { startMachine } from '../../local/machine.ts';
import { atom, entry, startFeedRig, startSite } from '../support/feeds.ts';
import { cleanUp, ROOT, scratchFolder } from '../support/process.ts';
import { startRig, type Rig } from '../support/rig.ts';

afterEach(cleanUp);

const iso = (instant: number) => new Date(instant).toISOString();
const markSeen = (rig: Pick<Rig, 'request'>, source: string, id: string, as?: string) =>
  rig.request('POST', `/v1/sources/${source}/set-aside/${id}/seen`, { as });

/** An event from an account that no client has. */
function refuseEvent(rig: Rig, name: string) {
  rig.skip(1);
  return rig.handlers.events({ id: name, account: '111122223333', detail: {} }, lambdaContext('events', 30));
}
const busOf = async (rig: Rig) => (await rig.get('/v1/sources')).sources[0];

test('marking a document as seen records who first did so, and the document stays readable', async () => {
  const rig = await startFeedRig({}, { clients: [{ name: 'night-desk' }] });
  rig.serve(atom(entry('no-link', '')));
  await rig.poll();
  const [unseen] = (await rig.source()).setAside;
  expect(unseen).not.toHaveProperty('seen');

  const first = await markSeen(rig, 'news', unseen.id, 'night-desk');
  const seen = { ...unseen, seen: { by: 'night-desk', at: iso(rig.now()) } };
  expect([first.status, first.body]).toEqual([200, seen]);
  rig.skip(60);
  const again = await markSeen(rig, 'news', unseen.id);
  expect([again.status, again.body]).toEqual([200, seen]);

  expect((await rig.source()).setAside).toEqual([seen]);
  expect((await rig.request('GET', `/v1/sources/news/set-aside/${unseen.id}`)).bytes.toString()).toContain('no-link');
  expect(rig.logs.filter(({ message }) => message === 'set-aside document seen')).toMatchObject([{ by: 'night-desk' }]);
});

test('only an operator may mark a document, and only a document that is there', async () => {
  const rig = await startRig({ clients: [{ name: 'reader', roles: ['read'] }] });
  await refuseEvent(rig, 'e-1');
  const { name, setAside } = await busOf(rig);
  const before = await rig.items();
  const replies = [
    await markSeen(rig, name, setAside[0].id, 'reader'),
    await markSeen(rig, name, '0'.repeat(32)),
    await markSeen(rig, name, 'x'.repeat(2000)),
    await markSeen(rig, 'nowhere', setAside[0].id),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 404, 404, 404]);
  expect(await rig.items()).toEqual(before);
});

test('a document that was seen stays seen when it comes again', async () => {
  const rig = await startRig();
  await refuseEvent(rig, 'e-1');
  const { name, setAside } = await busOf(rig);
  await markSeen(rig, name, setAside[0].id);
  await refuseEvent(rig, 'e-1');
  expect((await busOf(rig)).setAside).toMatchObject([{ seen: { by: 'eoc' } }]);
});

test('an old document that nobody has seen is listed however many newer ones were seen', async () => {
  const rig = await startRig();
  for (let count = 0; count <= 50; count++) await refuseEvent(rig, `e-${count}`);
  const { name, setAside, moreUnseen } = await busOf(rig);
  expect([setAside.length, moreUnseen]).toEqual([50, true]);

  for (const { id } of setAside) await markSeen(rig, name, id);
  const after = await busOf(rig);
  expect([after.setAside.length, after.moreUnseen]).toEqual([50, false]);
  expect(after.setAside.filter(({ seen }) => !seen)).toMatchObject([{ label: expect.stringContaining('event e-0 ') }]);
  const times = after.setAside.map(({ at }) => at);
  expect(times).toEqual(times.toSorted().reverse());
});

test('a document that format 1 stored is unseen, and its mark outlasts a restart', async () => {
  const [dataFolder, site] = [scratchFolder(), await startSite()];
  cpSync(join(ROOT, 'test/fixtures/format-1/data'), dataFolder, { recursive: true });
  const config = parseConfig({
    clients: [{ name: 'desk', key: { env: 'KEY' }, roles: ['read', 'operate'] }],
    destinations: [],
    sources: [{ name: 'open', type: 'dm-open', url: site.url, cogId: 1737, user: 'demo', password: { env: 'KEY' } }],
  });
  const KEY = 'a-key-for-this-test-only';
  async function callOnce(method: string, path: string) {
    const readSecret = machineSecrets({ KEY }, '.');
    const { url, stop } = await startMachine({ config, readSecret, dataFolder, port: 0, log: 'silent' });
    const reply = fetch(url + path, { method, headers: { authorization: `Bearer ${KEY}` } });
    return reply.then((response) => response.json()).finally(stop);
  }
  const listed = async () => (await callOnce('GET', '/v1/sources')).sources[0].setAside;

  const [unseen] = await listed();
  expect([unseen.label, unseen.seen]).toEqual(['alerts@ema.example,BAD', undefined]);
  await callOnce('POST', `/v1/sources/open/set-aside/${unseen.id}/seen`);
  expect(await listed()).toEqual([{ ...unseen, seen: { by: 'desk', at: expect.any(String) } }]);
});
