import { randomBytes } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { formatTime } from '../../lib/cap/time.ts';
import { removeExpiredItems } from '../../local/time-to-live.ts';
import { aCancel, anAlert, anUpdate } from '../support/alerts.ts';
import { hook, idOf, radio, startRig, type Rig } from '../support/rig.ts';

const DAY = 86_400;
const retaining = (retentionDays?: number) =>
  startRig({ destinations: [hook(), radio()], settings: { retentionDays } });
const withMap = () => ({
  resource: [{ resourceDesc: 'Map', mimeType: 'image/png', derefUri: randomBytes(80_000).toString('base64') }],
});

async function pass(rig: Rig, days: number) {
  await rig.later(days * DAY);
  await removeExpiredItems(rig.tableAws, rig.now());
}
const keysOf = async (rig: Rig) => (await rig.items()).map(({ sk }) => sk.S).filter((key) => key !== 'health');

test('an alert is kept for that long after it ends, and then all of it goes, blobs last', async () => {
  const rig = await retaining(10);
  const alert = anAlert({ info: withMap() });
  await rig.relay(alert, aCancel(alert));
  await pass(rig, 10);
  expect((await rig.alert(alert)).deliveries).toHaveLength(2);

  await pass(rig, 2);
  expect([(await rig.alert(alert)).status, (await rig.get('/v1/alerts')).alerts]).toEqual([404, []]);
  expect(await readdir(rig.folder)).not.toEqual([]);
  await pass(rig, 7);
  expect([await keysOf(rig), await readdir(rig.folder)]).toEqual([[], []]);
});

test.for([undefined, 10])('items and blobs are stamped for removal only with the setting: %s', async (days) => {
  const rig = await retaining(days);
  const alert = anAlert({ info: withMap() });
  await rig.relay(alert, aCancel(alert));
  const items = await rig.items();
  const isStamped = days !== undefined;
  expect([items.some(({ ttl }) => ttl), items.some(({ pk }) => pk.S!.startsWith('blob'))]).toEqual([
    isStamped,
    isStamped,
  ]);
});

test('no message of a chain is removed while another is in force', async () => {
  const rig = await retaining(2);
  const first = anAlert({ info: withMap() });
  const chain = [first, aCancel(first, { msgType: 'Ack' })];
  await rig.relay(...chain);
  for (let day = 0, latest = first; day < 12; day++) {
    await pass(rig, 1);
    latest = anUpdate(latest, { sent: formatTime(rig.now(), 0), lasts: 25 * 60 });
    chain.push(latest);
    await rig.relay(latest);
  }
  const kept = await rig.alert(first);
  expect([kept.chain, kept.alert, kept.deliveries.length]).toEqual([chain.map(idOf), first, 2]);
  expect((await rig.delivery(first)).payload.data.alert).toEqual(first);

  await pass(rig, 11);
  await pass(rig, 1);
  expect([await keysOf(rig), await readdir(rig.folder)]).toEqual([[], []]);
});

test('an answer to a long warning is kept as long as the warning', async () => {
  const rig = await retaining(1);
  const alert = anAlert({ lasts: 30 * 24 * 60 });
  const ack = aCancel(alert, { msgType: 'Ack' });
  await rig.relay(alert, ack);
  await pass(rig, 29);
  expect((await rig.alert(alert)).acknowledgements).toHaveLength(1);
  expect((await rig.delivery(ack)).state).toBe('delivered');
});

test.each(['before', 'after'])('a branch that arrives %s a long one is kept as long as that', async (order) => {
  const rig = await retaining(10);
  const alert = anAlert({ lasts: 9 * 24 * 60 });
  const [short, long] = [aCancel(alert), anUpdate(alert, { lasts: 17 * 24 * 60 })];
  await rig.relay(alert, ...(order === 'before' ? [short, long] : [long, short]));
  await pass(rig, 16);
  expect((await rig.alert(short)).alert).toEqual(short);
});

test('an EAS header that comes round again a year later is no duplicate', async () => {
  const rig = await retaining();
  const [first, second] = ['2098', '2099'].map((year) => anAlert({ sent: `${year}-01-15T12:00:00-06:00` }));
  await rig.relay(first);
  rig.skip((Date.parse(second.sent) - rig.now()) / 1000);
  await rig.relay(second);
  expect(rig.sent('radio')).toEqual([first, second].map(idOf));
});
