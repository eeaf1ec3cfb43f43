import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate, pair } from '../support/alerts.ts';
import { hook, idOf, startRig, type Rig } from '../support/rig.ts';

async function pagesOf(rig: Rig, query: string) {
  const pages = [];
  for (let cursor = ''; cursor !== null;) {
    const { alerts, next } = await rig.get(`/v1/alerts?${query}&cursor=${cursor}`);
    pages.push(alerts.map(({ id }) => id));
    cursor = next;
  }
  return pages;
}

test.for(['', 'state=active', 'delivery=delivered'])(
  'pages of ?%s give each alert once, newest first',
  async (query) => {
    const rig = await startRig({ destinations: [hook(), hook({ name: 'other' })] });
    const alerts = Array.from({ length: 11 }, () => anAlert());
    await rig.relay(...alerts);
    const pages = await pagesOf(rig, `${query}&limit=4`);
    expect(pages.map(({ length }) => length)).toEqual([4, 4, 3]);
    expect(pages.flat()).toEqual(alerts.map(idOf).reverse());
  },
);

test('each filter picks its alerts, and filters combine', async () => {
  const rig = await startRig();
  const [brief, replaced, withdrawn] = [anAlert({ lasts: 15 }), anAlert(), anAlert()];
  const [update, cancel] = [anUpdate(replaced), aCancel(withdrawn)];
  await rig.relay(brief, replaced, withdrawn, update, cancel);
  rig.skip(1000);
  const since = new Date(rig.now()).toISOString().replace('Z', '+00:00');
  const fire = anAlert({
    sender: 'fire@city.example',
    info: { event: 'Fire Warning', eventCode: [pair('SAME', 'FRW')] },
  });
  rig.receivers.answer('hook', 422);
  await rig.relay(fire);

  for (const [query, expected] of Object.entries({
    'state=active': [fire, update],
    'state=superseded': [replaced],
    'state=cancelled': [cancel, withdrawn],
    'state=expired': [brief],
    'sender=fire@city.example': [fire],
    'event=frw': [fire],
    'event=Fire%20Warning': [fire],
    [`since=${since}`]: [fire],
    'delivery=rejected': [fire],
    'delivery=delivered&state=active&event=EVI': [update],
    'delivery=held': [],
  })) {
    expect([query, (await pagesOf(rig, query)).flat()]).toEqual([query, expected.map(idOf)]);
  }
});

test.for(['state=asleep', 'limit=0', 'limit=many', 'since=yesterday', 'cursor=x', 'colour=red'])(
  '?%s is refused by name',
  async (query) => {
    const rig = await startRig();
    const { status, body } = await rig.request('GET', `/v1/alerts?${query}`);
    expect([status, body.detail]).toEqual([400, expect.stringContaining(query.split('=')[0])]);
  },
);

test("each destination's health, backlog and last error are shown, and not its address", async () => {
  const names = ['well', 'ill', 'gate'];
  const rig = await startRig({
    destinations: names.map((name) => hook({ name, mode: name === 'gate' ? 'approve' : 'live' })),
  });
  rig.receivers.answer('ill', 503);
  await rig.relay(anAlert(), anAlert());
  const { destinations } = await rig.get('/v1/destinations');
  expect(destinations).toMatchObject([
    { name: 'well', health: 'ok', backlog: 0, lastSuccessAt: expect.any(String) },
    { name: 'ill', health: 'failing', backlog: 2, lastError: 'HTTP 503', oldestPendingAt: expect.any(String) },
    { name: 'gate', health: 'unknown', held: 2, needsPerson: 2, mode: 'approve' },
  ]);
  expect(JSON.stringify(destinations)).not.toContain('127.0.0.1');
});
