import { expect, test } from 'vitest';
import { anAlert } from '../../support/alerts.ts';
import { atom, linking, startFeedRig } from '../../support/feeds.ts';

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
