import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createSource } from '../../../lib/adapters/registry.ts';
import { sourceSchema } from '../../../lib/adapters/schemas.ts';
import { poll } from '../../../lib/gateway/polling/poll.ts';
import { anAlert, xmlOf } from '../../support/alerts.ts';
import { atom, entry, linking, pathOf, startFeedRig, startSite } from '../../support/feeds.ts';
import { idOf } from '../../support/rig.ts';

const several = (length: number) => Array.from({ length }, () => anAlert());
const index = (alerts) => atom(...alerts.map((alert) => linking(alert)));
const containing = (text: string) => expect.stringContaining(text);
const redirectTo = (location: string) => (response) => response.writeHead(302, { location }).end();
const NO_LIMIT = new AbortController().signal;

test.for([true, false])('an entry is fetched once, and again if it changes (ETag: %s)', async (hasEtags) => {
  const rig = await startFeedRig();
  const alerts = several(3);
  rig.site.hasEtags = hasEtags;
  rig.site.publish(...alerts);
  rig.serve(index(alerts));
  await rig.take();
  expect(rig.site.seen()).toHaveLength(4);
  rig.table.requests.length = 0;
  await rig.take();
  expect(rig.site.seen()).toEqual([hasEtags ? '/feed 304' : '/feed 200']);
  expect(rig.table.requests.map(({ action }) => action)).toEqual(['GetItem', 'UpdateItem', 'UpdateItem', 'GetItem']);

  rig.site.pages.set(pathOf(alerts[0]), xmlOf(anAlert()));
  rig.serve(index(alerts).replace('</title>', '</title><updated>2026-04-12T19:05:00Z</updated>'));
  expect(await rig.take()).toMatchObject({ accepted: 1, duplicates: 0 });
  expect(rig.site.seen()).toEqual(['/feed 200', `${pathOf(alerts[0])} 200`]);
});

test('Last-Modified is used only once its second is over, and gzip is undone', async () => {
  const rig = await startFeedRig({ contact: 'Example EMA, it@ema.example' });
  const [modified, alert] = ['Sun, 12 Apr 2026 19:05:00 GMT', anAlert()];
  let date = modified;
  rig.site.publish(alert);
  rig.serve((response, { headers }) =>
    headers['if-modified-since'] === modified
      ? response.writeHead(304).end()
      : response
          .writeHead(200, { date, 'last-modified': modified, 'content-encoding': 'gzip' })
          .end(gzipSync(index([alert]))),
  );
  await rig.take();
  expect(rig.sent()).toEqual([idOf(alert)]);
  expect(rig.site.requests[0].headers).toMatchObject({
    'user-agent': 'cap-gateway (Example EMA, it@ema.example)',
    'accept-encoding': 'gzip',
  });
  rig.site.seen();
  date = 'Sun, 12 Apr 2026 19:05:01 GMT';
  await rig.take();
  await rig.take();
  expect(rig.site.seen()).toEqual(['/feed 200', '/feed 304']);
});

test.for(['feed', 'entry'])('Retry-After from the %s is heeded, also by a new process', async (from) => {
  const rig = await startFeedRig();
  const alerts = several(12);
  const busy = (response) => response.writeHead(429, { 'retry-after': '120' }).end();
  rig.site.otherwise = busy;
  if (from === 'entry') rig.serve(index(alerts));
  await rig.take();
  expect(rig.site.seen().length).toBeLessThanOrEqual(5);
  rig.skip(100);
  const afresh = await createSource(
    sourceSchema.parse({ name: 'news', type: 'feed', url: `${rig.site.url}/feed` }),
    async () => '',
  );
  await poll(rig.gateway, afresh, NO_LIMIT);
  expect(rig.site.seen()).toEqual([]);
  expect(await rig.source()).toMatchObject({ health: 'failing', lastError: containing('asked us to wait until') });

  rig.site.publish(...alerts);
  rig.serve(index(alerts));
  rig.skip(21);
  expect(await rig.take()).toMatchObject({ accepted: 12, left: 0 });
});

test('an entry that failed is tried again though the feed is unchanged, and only clean polls are counted', async () => {
  const rig = await startFeedRig();
  const record = vi.fn();
  rig.gateway.meter = { record };
  const polls = () => record.mock.calls.filter(([metric]) => metric === 'Polls');
  const alerts = several(5);
  rig.site.publish(alerts[0]);
  rig.site.pages.set(pathOf(alerts[1]), 500);
  rig.site.pages.set(pathOf(alerts[2]), '<html>Back soon</html>');
  rig.site.pages.set(pathOf(alerts[3]), xmlOf(alerts[3]).slice(0, 500));
  rig.serve(index(alerts));
  expect(await rig.take()).toMatchObject({ accepted: 1, failed: 4 });
  expect(await rig.source()).toMatchObject({ health: 'failing', backlog: 4, lastError: containing('HTTP 404') });
  expect(polls()).toEqual([]);

  rig.site.publish(...alerts);
  expect(await rig.take()).toMatchObject({ accepted: 4, duplicates: 0, left: 0 });
  expect(await rig.source()).toMatchObject({ health: 'ok', backlog: 0, setAside: [] });
  expect(polls()).toEqual([['Polls', 1, { source: 'news' }]]);
});

test('an entry that goes on failing is set aside, lets the source rest, and is still taken if it comes', async () => {
  const rig = await startFeedRig();
  const alert = anAlert();
  rig.serve(index([alert]));
  await rig.take();
  rig.skip(301);
  expect(await rig.take()).toMatchObject({ setAside: 1, left: 0 });
  const setAside = [{ label: `${alert.identifier} (Leave now)`, detail: containing('HTTP 404') }];
  expect(await rig.source()).toMatchObject({ health: 'ok', backlog: 0, setAside });
  rig.site.seen();
  await rig.take();
  expect(rig.site.seen()).toEqual(['/feed 304']);

  rig.skip(900);
  expect(await rig.take()).toMatchObject({ setAside: 0, left: 0, failed: 0 });
  expect(rig.site.seen()).toEqual(['/feed 200', `${pathOf(alert)} 404`]);
  rig.site.publish(alert);
  rig.skip(900);
  await rig.take();
  expect(rig.sent()).toEqual([idOf(alert)]);
});

test('entries that leave the feed unread are reported, whether they failed or were never reached', async () => {
  const rig = await startFeedRig();
  rig.serve(atom());
  await rig.take();
  const outOfTime = new AbortController();
  rig.site.otherwise = () => outOfTime.abort();
  rig.serve(index(several(10)));
  expect(await poll(rig.gateway, rig.gateway.sources.get('news')!, outOfTime.signal)).toMatchObject({ left: 10 });
  rig.serve(atom());
  expect(await rig.take()).toMatchObject({ setAside: 10 });
  expect((await rig.source()).setAside[0].detail).toContain('left the source before it could be read');
  expect((await rig.items()).filter(({ sk }) => sk.S!.startsWith('done#'))).toEqual([]);
});

test('an unread entry is reported if another alert takes its id and title, but not if it is only edited', async () => {
  const rig = await startFeedRig();
  const [unread, later] = several(2);
  const latest = (alert, more = '') => atom(entry('latest', `${more}<link href="${pathOf(alert)}"/>`));
  rig.site.publish(later);
  for (const feed of [latest(unread), latest(unread, '<summary>Edited</summary>')]) {
    rig.serve(feed);
    expect(await rig.take()).toMatchObject({ failed: 1, setAside: 0 });
  }
  rig.serve(latest(later));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 1 });
});

test('links and redirects stay within the allowed origins, and the token within its own', async () => {
  const [rig, other] = await Promise.all([
    startFeedRig({ token: { env: 'TOKEN' } }, { env: { TOKEN: 'sesame' } }),
    startSite(),
  ]);
  const [linked, redirected, moved] = several(3);
  other.publish(linked, redirected);
  rig.site.publish(moved);
  rig.site.pages.set('/away', redirectTo(other.url + pathOf(redirected)));
  rig.site.pages.set('/moved', redirectTo(pathOf(moved)));
  const mail = linking(anAlert(), 'mailto:duty@ema.example');
  rig.serve(
    atom(linking(linked, other.url + pathOf(linked)), linking(redirected, '/away'), linking(moved, '/moved'), mail),
  );
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 2, failed: 1 });
  rig.skip(301);
  await rig.take();
  const { health, setAside } = await rig.source();
  expect(health).toBe('ok');
  expect(setAside.filter(({ detail }) => detail.includes(`add "${other.url}" to "allowOrigins"`))).toHaveLength(2);
  expect(other.requests).toEqual([]);

  const settings = { url: `${rig.site.url}/feed`, allowOrigins: [other.url], token: { env: 'TOKEN' } };
  const mended = await createSource(
    sourceSchema.parse({ name: 'news', type: 'feed', ...settings }),
    async () => 'sesame',
  );
  expect(await poll(rig.gateway, mended, NO_LIMIT)).toMatchObject({ accepted: 2, duplicates: 1, left: 0 });
  expect(new Set(rig.site.requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer sesame']));
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  expect(JSON.stringify([rig.logs, await rig.source()])).not.toContain('sesame');
});

test('size, time and redirects have limits', async () => {
  const rig = await startFeedRig({ maxReplyMiB: 1, timeoutSeconds: 2 });
  const swollen = (response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(5e6, ' ')));
  for (const [answer, words] of [
    [swollen, 'raise "maxReplyMiB"'],
    [redirectTo('/feed'), 'more than 5 redirects'],
    [(response) => response.write('<feed>'), 'no answer within 2 s'],
  ] as const) {
    rig.serve(answer);
    await rig.take();
    expect((await rig.source()).lastError).toContain(words);
  }
  rig.site.otherwise = swollen;
  rig.serve(index(several(1)));
  await rig.take();
  expect(await rig.source()).toMatchObject({ health: 'ok', setAside: [{ detail: containing('limit of 4 MiB') }] });
});

test('four entries are fetched at once, and no more', async () => {
  const rig = await startFeedRig();
  const alerts = several(8);
  const held: (() => void)[] = [];
  for (const alert of alerts)
    rig.site.pages.set(pathOf(alert), (response) => held.push(() => response.end(xmlOf(alert))));
  rig.serve(index(alerts));
  const taken = rig.take();
  await vi.waitUntil(() => held.length >= 4, { timeout: 20_000 });
  await rig.source();
  expect(held).toHaveLength(4);
  rig.site.publish(...alerts);
  for (const answer of held.toReversed()) answer();
  await taken;
  expect(rig.admitted()).toEqual(alerts.toReversed().map(idOf));
});

test('whatever a feed lists, withdraws or fails to serve, each entry is admitted once or shown', async () => {
  const rig = await startFeedRig();
  const states = fc.array(fc.constantFrom('absent', 'served', 'failing'), { minLength: 3, maxLength: 3 });
  const steps = fc.array(fc.record({ states, seconds: fc.constantFrom(1, 400) }), { minLength: 2, maxLength: 4 });
  const property = fc.asyncProperty(steps, async (history) => {
    const alerts = several(3);
    for (const { states, seconds } of [...history, { states: ['absent', 'absent', 'absent'], seconds: 1 }]) {
      alerts.forEach((alert, at) => rig.site.pages.set(pathOf(alert), states[at] === 'served' ? xmlOf(alert) : 503));
      rig.serve(index(alerts.filter((_, at) => states[at] !== 'absent')));
      rig.skip(seconds);
      await poll(rig.gateway, rig.gateway.sources.get('news')!, NO_LIMIT);
    }
    const { health, backlog, setAside } = await rig.source();
    expect([health, backlog]).toEqual(['ok', 0]);
    for (const [at, alert] of alerts.entries()) {
      const admissions = rig.admitted().filter((id) => id === idOf(alert)).length;
      const isShown = setAside.some(({ label }) => label.startsWith(`${alert.identifier} `));
      expect(admissions).toBeLessThanOrEqual(1);
      expect(admissions === 1 || isShown).toBe(history.some(({ states }) => states[at] !== 'absent'));
    }
  });
  await fc.assert(property, { seed: 412, numRuns: 12 });
});
