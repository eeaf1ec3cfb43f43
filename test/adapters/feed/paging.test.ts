import v8 from 'node:v8';
import { expect, onTestFinished, test, vi } from 'vitest';
import { anAlert } from '../../support/alerts.ts';
import { atom, entry, linking, startFeedRig } from '../../support/feeds.ts';

test('pages are followed, each with its own ETag, and a late alert on an old page is found', async () => {
  const rig = await startFeedRig({ maxPages: 3 });
  const [newest, older, late] = [anAlert(), anAlert(), anAlert()];
  const next = (page: number) => `<link rel="next" href="?page=${page}&pin=sesame"/>`;
  const servePage = (page: number, answer) => rig.site.pages.set(`/feed?page=${page}&pin=sesame`, answer);
  rig.site.publish(newest, older, late);
  rig.serve(atom(next(2), linking(newest)));
  expect(await rig.take()).toMatchObject({ accepted: 1 });
  expect((await rig.source()).lastError).toBe('page 2 of the feed was not read: HTTP 404');
  servePage(2, atom(linking(older), next(2)));
  await rig.take();
  rig.site.seen();
  await rig.take();
  expect(rig.site.seen()).toEqual(['/feed 304', '/feed?page=2&pin=sesame 304']);

  servePage(2, atom(linking(older), linking(late)));
  expect(await rig.take()).toMatchObject({ accepted: 1, duplicates: 0 });
  rig.skip(900);
  expect(await rig.take()).toMatchObject({ accepted: 0, duplicates: 0 });
  expect(JSON.stringify([rig.logs, await rig.source()])).not.toContain('sesame');
  for (const page of [2, 3]) servePage(page, atom(next(page + 1)));
  await rig.take();
  expect((await rig.source()).lastError).toBe('page 4 of the feed is not read; raise "maxPages"');
});

test('a poll holds only so much of its pages, the newest first, and says so', async () => {
  const rig = await startFeedRig();
  // Each link is counted with the text of its entry, so these small pages weigh 80 MiB each.
  const links = Array.from({ length: 400 }, (_, at) => `<link type="application/cap+xml" href="/${at}"/>`);
  const heavy = (id: string) => entry(id, `<summary>${'x'.repeat(190_000)}</summary>${links.join('')}`);
  rig.serve(atom('<link rel="next" href="/older"/>', heavy('newer')));
  rig.site.pages.set('/older', atom(heavy('older')));
  const position = { cursor: undefined, age: 0, now: rig.now() };
  const batch = await rig.gateway.sources.get('news')!.read(position, new AbortController().signal);
  const count = (id: string) => batch.offers.filter(({ label }) => label.startsWith(id)).length;
  expect(batch).toHaveProperty('shortfall', expect.stringContaining('page 2 of the feed is not read to its end'));
  expect(count('newer')).toBe(400);
  expect(count('older')).toBeLessThan(400);
});

test('a page that would not fit in the heap is refused before it is read, and the pages before it are taken', async () => {
  const rig = await startFeedRig();
  const [newer, older] = [anAlert(), anAlert()];
  rig.site.publish(newer, older);
  rig.serve(atom('<link rel="next" href="/older"/>', linking(newer)));
  rig.site.pages.set('/older', atom('<a/>'.repeat(150_000), linking(older)));
  const heap = vi.spyOn(v8, 'getHeapStatistics').mockReturnValue({ heap_size_limit: 40 << 20 } as v8.HeapInfo);
  onTestFinished(() => heap.mockRestore());
  expect(await rig.take()).toMatchObject({ accepted: 1 });
  expect((await rig.source()).lastError).toMatch(/^page 2 of the feed was not read: .* needs about 59 MiB of memory/);

  heap.mockRestore();
  expect(await rig.take()).toMatchObject({ accepted: 1 });
  expect(await rig.source()).toMatchObject({ health: 'ok' });
});

test('an entry that is too long to parse is set aside, and stops no other', async () => {
  const rig = await startFeedRig();
  const [long, other] = [anAlert(), anAlert()];
  rig.site.publish(long, other);
  rig.serve(atom(linking(long).replace('Leave now', 'x'.repeat(250_000)), linking(other)));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 1 });
  expect((await rig.source()).setAside[0].detail).toContain('over 250000 characters');
});
