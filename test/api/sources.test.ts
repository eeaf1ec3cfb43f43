import { expect, test } from 'vitest';
import { lambdaContext } from '../../local/lambda-context.ts';
import { anAlert, xmlOf } from '../support/alerts.ts';
import { atom, entry, startFeedRig } from '../support/feeds.ts';
import { startRig, type Rig } from '../support/rig.ts';

const stalled = (words: string) => ({ health: 'failing', stalled: true, lastError: `polling has stalled: ${words}` });

test('a source that was never polled is stalled, until it is read', async () => {
  const rig = await startFeedRig();
  expect(await rig.source()).toMatchObject(stalled('no poll has begun'));
  rig.serve(atom());
  await rig.poll();
  const source = await rig.source();
  expect([source.health, source.stalled, source.lastError]).toEqual(['ok', false, undefined]);
});

test('a first poll is given time to end, and no more', async () => {
  const rig = await startFeedRig();
  const asked = new Promise<() => void>((resolve) => rig.serve((response) => resolve(() => response.end(atom()))));
  const polled = rig.poll();
  const answer = await asked;
  expect((await rig.source()).health).toBe('unknown');
  rig.skip(301);
  expect(await rig.source()).toMatchObject(stalled('no poll has ended'));
  answer();
  await polled;
});

test('a source is stalled after two intervals and three minutes, unless it has an error of its own', async () => {
  const rig = await startFeedRig({ everySeconds: 600 });
  rig.serve(atom());
  await rig.poll();
  rig.skip(1379);
  const { health, lastSuccessAt } = await rig.source();
  expect(health).toBe('ok');
  rig.skip(2);
  expect(await rig.source()).toMatchObject({ ...stalled(`no poll has ended since ${lastSuccessAt}`), lastSuccessAt });

  rig.serve(503);
  await rig.poll();
  expect(await rig.source()).toMatchObject({
    health: 'failing',
    stalled: false,
    lastError: expect.stringContaining('503'),
  });
});

/** The content type of each that was set aside, newest first. */
async function typesOf(rig: Pick<Rig, 'get' | 'request'>) {
  const [{ name, setAside }] = (await rig.get('/v1/sources')).sources;
  const replies = await Promise.all(
    setAside.map(({ id }) => rig.request('GET', `/v1/sources/${name}/set-aside/${id}`)),
  );
  return replies.map(({ headers }) => headers.get('content-type'));
}

test("a feed's entry, and the note of one that was withdrawn, are not given as CAP", async () => {
  const rig = await startFeedRig();
  rig.serve(atom(entry('no-link', ''), entry('gone', '<link href="/gone"/>')));
  await rig.poll();
  rig.serve(atom());
  await rig.poll();
  expect(await typesOf(rig)).toEqual(['text/plain; charset=utf-8', 'application/xml']);
});

test.for([
  ['an alert', { cap: xmlOf(anAlert()) }, 'application/cap+xml'],
  ['an event with no alert', { href: '/elsewhere' }, 'application/json'],
  ['a web page', { cap: '<!DOCTYPE html><html><p>Sorry</p></html>' }, 'text/plain; charset=utf-8'],
  ['broken JSON', { cap: '{"alert":' }, 'text/plain; charset=utf-8'],
] as const)('%s from the bus is given as what it is', async ([, detail, type]) => {
  const rig = await startRig();
  await rig.handlers.events({ id: 'e-1', account: '111122223333', detail }, lambdaContext('events', 30));
  expect(await typesOf(rig)).toEqual([type]);
  // The bus is not polled, so it cannot stall.
  expect((await rig.get('/v1/sources')).sources[0].health).toBe('unknown');
});
