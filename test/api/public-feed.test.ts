import { expect, test } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { readAlert } from '../../lib/index.ts';
import { aCancel, anAlert, anUpdate, pair } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { hook, idOf, keyOf, radio, startRig, type Rig } from '../support/rig.ts';
import { listed, readAtom } from './feed-reader.ts';

const settings = { publicFeed: true };
const BLOCKED = { info: { parameter: [pair('BLOCKCHANNEL', 'public')] } };
const publicly = (rig: Rig, query = '') => listed(rig, query, {});
const statusOf = async (rig: Rig, alert: Alert, query = '') =>
  (await fetch(`${rig.url}/v1/alerts/${idOf(alert)}/cap${query}`)).status;

test('without publicFeed, neither the feeds nor their links open without a key', async () => {
  const rig = await startRig();
  const alert = anAlert();
  await rig.relay(alert);
  await expect(publicly(rig)).rejects.toThrow('HTTP 401');
  expect(await statusOf(rig, alert)).toBe(401);
});

test('exactly the links that the feeds carry open without a key, now and later', async () => {
  const rig = await startRig({ settings });
  const [plain, first, ended, blocked] = [anAlert(), anAlert(), anAlert(), anAlert(BLOCKED)];
  const [update, cancel, secret] = [anUpdate(first), aCancel(ended, BLOCKED), anAlert(BLOCKED)];
  const others = [
    blocked,
    secret,
    aCancel(secret),
    anAlert({ status: 'Exercise' }),
    anAlert({ scope: 'Private', addresses: 'a' }),
  ];
  const all = [plain, first, ended, update, cancel, ...others];
  await rig.relay(...all);
  expect(await publicly(rig)).toEqual([cancel, update, plain].map(idOf));
  expect(await listed(rig)).toContain(idOf(blocked));
  expect([await statusOf(rig, plain, '?copy=polled'), await statusOf(rig, anAlert())]).toEqual([401, 401]);

  const counts = [];
  for (const hours of [0, 1.5, 1, 4]) {
    rig.skip(hours * 3600);
    const statuses = await Promise.all(all.map((alert) => statusOf(rig, alert)));
    const open = all.filter((_, at) => statuses[at] !== 401).map(idOf);
    expect(await publicly(rig, 'superseded=true')).toEqual(open.reverse());
    counts.push(open.length);
  }
  expect(counts).toEqual([5, 4, 2, 0]);
});

test('a client without the role read is of the public, and an unknown key is refused', async () => {
  const rig = await startRig({ settings, clients: [{ name: 'city', roles: ['post'] }] });
  const alert = anAlert();
  await rig.relay(alert, anAlert(BLOCKED));
  expect(await listed(rig, '', { authorization: `Bearer ${keyOf('city')}` })).toEqual([idOf(alert)]);
  await expect(listed(rig, '', { authorization: 'Bearer old' })).rejects.toThrow('HTTP 401');
});

test('a held alert appears when it is released; one that is discarded or cancelled first never does', async () => {
  const rig = await startRig({ settings, destinations: [radio({ mode: 'approve' }), hook()] });
  const [released, discarded, cancelled, late] = [60, 90, 120, 150].map((lasts) => anAlert({ lasts }));
  await rig.relay(released, discarded, cancelled);
  expect([await publicly(rig), await statusOf(rig, released)]).toEqual([[], 401]);
  await rig.act('release', released);
  await rig.act('discard', discarded);
  await rig.relay(aCancel(cancelled), aCancel(late), late);
  expect([await publicly(rig, 'superseded=true'), await statusOf(rig, discarded)]).toEqual([[idOf(released)], 401]);
});

test('an alert is left out while HazCollect has yet to say whether it must be held', async () => {
  const rig = await startDmOpenRig({ settings, nws: { mode: 'approve' }, open: null });
  const alert = anAlert();
  await rig.post(alert);
  expect([(await rig.delivery(alert)).state, await publicly(rig)]).toEqual(['pending', []]);
});

test('a warning stays until its held Update is released', async () => {
  const rig = await startRig({ settings, destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  const update = anUpdate(alert);
  await rig.relay(alert);
  await rig.act('release', alert);
  await rig.drain();
  await rig.relay(update);
  expect(await publicly(rig)).toEqual([idOf(alert)]);
  await rig.act('release', update);
  expect(await publicly(rig)).toEqual([idOf(update)]);
});

test('an alert that is discarded after the public could see it still has its Cancel listed', async () => {
  const rig = await startRig({ settings });
  const alert = anAlert();
  await rig.post(alert);
  expect(await publicly(rig)).toEqual([idOf(alert)]);
  await rig.act('discard', alert);
  expect(await publicly(rig)).toEqual([]);
  const cancel = aCancel(alert);
  await rig.relay(cancel);
  expect(await publicly(rig)).toEqual([idOf(cancel)]);
});

test('a CAP 1.0 password is not served, and the copy without it keeps its place in the chain', async () => {
  const rig = await startRig({ settings });
  const { sent } = anAlert();
  const old = (identifier: string, msgType: string, more = '') =>
    `<alert xmlns="http://www.incident.com/cap/1.0"><identifier>${identifier}</identifier><sender>a@ema.example</sender>` +
    `<password>open-sesame</password><sent>${sent}</sent><status>Actual</status><scope>Public</scope><msgType>${msgType}</msgType>${more}</alert>`;
  for (const xml of [old('one', 'Alert'), old('two', 'Cancel', '<references>one/a@ema.example</references>')])
    expect((await rig.post(xml)).status).toBe(202);
  const { text, entries } = await readAtom(`${rig.url}/v1/feed.atom?superseded=true`);
  const served = await Promise.all(entries.map(async ({ cap }) => (await fetch(cap)).text()));
  expect(text + served.join('')).not.toContain('open-sesame');
  expect(served.map((xml) => readAlert(xml))).toMatchObject([
    { valid: true, alert: { references: `a@ema.example,one,${sent}` } },
    { valid: true, alert: { identifier: 'one' } },
  ]);
});

test('tidying away a rejected delivery does not hide the warning', async () => {
  const rig = await startRig({ settings: { publicFeed: true } });
  const alert = anAlert();
  rig.receivers.answer('hook', 410);
  await rig.relay(alert);
  expect((await rig.act('discard', alert)).status).toBe(200);
  expect(await publicly(rig)).toEqual([idOf(alert)]);
});
