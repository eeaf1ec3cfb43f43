import { afterAll, expect, test, vi } from 'vitest';
import { anAlert } from '../../support/alerts.ts';
import { atom, bare, soap, startFeedRig } from '../../support/feeds.ts';

const loaded = vi.hoisted((): string[] => []);
vi.mock('fast-xml-parser', (original) => (loaded.push('the feed parser'), original()));
vi.mock('../../../lib/cap/wrapper/open.ts', (original) => (loaded.push('wrappers'), original()));
afterAll(() => {
  vi.doUnmock('fast-xml-parser');
  vi.doUnmock('../../../lib/cap/wrapper/open.ts');
});

test('what reads wrappers and feeds is loaded only once there is one', async () => {
  const rig = await startFeedRig();
  await rig.relay(anAlert());
  expect(loaded).toEqual([]);
  await rig.post(soap(bare(anAlert())));
  expect(loaded).toEqual(['wrappers']);
  rig.serve(atom());
  await rig.take();
  expect(loaded).toEqual(['wrappers', 'the feed parser']);
});
