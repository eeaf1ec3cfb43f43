import { describe, expect, test } from 'vitest';
import { destinationSchema } from '../../../lib/adapters/schemas.ts';
import { readAlert } from '../../../lib/index.ts';
import { blocking, sameEvent } from '../../channels/ipaws/parts.ts';
import { forPhones, LONG, SHORT, SPANISH } from '../../channels/wea/parts.ts';
import { aCancel, anAlert, anUpdate, referencing, xmlOf, type AlertOptions } from '../../support/alerts.ts';
import { idOf, radio, startRig } from '../../support/rig.ts';

const cell = (settings = {}) => ({ name: 'cell', type: 'wea', mode: 'live', ...settings });
const start = (settings = {}) => startRig({ destinations: [cell(settings)] });
const OWN = { parameter: forPhones() };

test('broadcasts an alert, its Update and its Cancel, each naming what it replaces', async () => {
  const rig = await start();
  const alert = anAlert({ info: [OWN, SPANISH] });
  const update = anUpdate(alert);
  const cancel = aCancel(update, { info: { parameter: blocking('CMAS') } });
  await rig.relay(alert, update, cancel);

  const [first, second, third] = rig.events();
  expect([first.type, second.type, third.type]).toEqual(['wea.broadcast', 'wea.broadcast', 'wea.cancel']);
  expect(first.data).toEqual({
    id: idOf(alert),
    handling: 'Imminent Threat',
    texts: [{ language: 'en-US', short: SHORT, long: LONG }, expect.objectContaining({ language: 'es-US' })],
    cap: xmlOf(alert),
    replaces: [],
  });
  expect(second.data.replaces).toEqual([idOf(alert)]);
  expect(third.data).toEqual({ id: idOf(cancel), replaces: [idOf(alert), idOf(update)] });
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', changes: [] });
  expect((await rig.delivery(update)).changes).toContainEqual(expect.objectContaining({ code: 'wea.text-built' }));
});

test('sends nothing that is not for phones, nor its Cancel, and says why', async () => {
  const rig = await start({ match: { scope: ['Public', 'Restricted'] } });
  const cases: [string, string, AlertOptions][] = [
    ['skipped', 'status is Test', { status: 'Test' }],
    ['skipped', 'status is Exercise', { status: 'Exercise' }],
    ['skipped', 'scope is Restricted', { scope: 'Restricted', restriction: 'Staff' }],
    ['skipped', 'urgency is Future', { info: { urgency: 'Future' } }],
    ['rejected', 'wea.severity', { info: { ...OWN, severity: 'Minor' } }],
  ];
  for (const [state, reason, options] of cases) {
    const alert = anAlert(options);
    await rig.relay(alert);
    expect(await rig.delivery(alert)).toMatchObject({ state, reason: expect.stringContaining(reason) });
    await rig.relay(aCancel(alert));
  }
  expect(rig.events()).toEqual([]);
});

test('each BLOCKCHANNEL stops its own channel', async () => {
  const rig = await startRig({ destinations: [cell(), radio()] });
  const phonesOnly = anAlert({ info: { parameter: blocking('EAS', 'NWEM') } });
  const airOnly = anAlert({ info: { parameter: blocking('cmas') } });
  await rig.relay(phonesOnly, airOnly);
  expect([rig.sent('cell'), rig.sent('radio')]).toEqual([[idOf(phonesOnly)], [idOf(airOnly)]]);
  expect(await rig.delivery(airOnly)).toMatchObject({ state: 'skipped', reason: expect.stringContaining('CMAS') });
});

test('an Update of what never went out is a broadcast that replaces nothing', async () => {
  const rig = await start();
  const watch = anAlert({ info: { certainty: 'Possible' } });
  await rig.relay(watch, anUpdate(watch));
  expect(rig.events()).toMatchObject([{ type: 'wea.broadcast', data: { replaces: [] } }]);
});

describe('an Update that is not carried', () => {
  test.each([
    ['skipped', 'it is blocked', { parameter: blocking('CMAS') }],
    ['rejected', 'it is milder', { severity: 'Moderate' as const }],
  ])('is %s where %s, and the next message names what did go out', async (state, _why, info) => {
    const rig = await start();
    const alert = anAlert();
    const update = anUpdate(alert, { info });
    await rig.relay(alert, update);
    expect(await rig.delivery(update)).toMatchObject({ state, reason: expect.stringContaining(idOf(alert)) });

    await rig.relay(anUpdate(update));
    const [, { data }] = rig.events();
    expect([data.replaces, readAlert(data.cap).alert!.references]).toEqual([[idOf(alert)], referencing(alert)]);
  });

  test('ends the broadcast where it gives the all-clear', async () => {
    const rig = await start();
    const alert = anAlert();
    const allClear = anUpdate(alert, { info: { responseType: ['AllClear'] } });
    await rig.relay(alert, allClear);
    expect(rig.events()[1]).toMatchObject({ type: 'wea.cancel', data: { replaces: [idOf(alert)] } });
    expect((await rig.delivery(allClear)).changes).toMatchObject([{ code: 'wea.update-as-cancel' }]);
  });
});

test('under approve, a broadcast waits for an operator and its Cancel does not', async () => {
  const rig = await start({ mode: 'approve' });
  const alert = anAlert({ info: OWN });
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'held', details: { 'en-US': LONG } });
  expect(rig.events()).toEqual([]);
  await rig.act('release', alert);
  await rig.drain();
  await rig.relay(aCancel(alert));
  expect(rig.events().map(({ type }) => type)).toEqual(['wea.broadcast', 'wea.cancel']);
});

test('gives up on a broadcast after 24 hours, though the alert lasts longer', async () => {
  const rig = await start();
  rig.receivers.answer('cell', 503);
  const alert = anAlert({ lasts: 3 * 1440 });
  await rig.relay(alert);
  await rig.later(24 * 3600 + 60);
  expect((await rig.delivery(alert)).state).toBe('failed');
});

test('uses its own table of handlings', async () => {
  const rig = await start({ handlings: { 'Public Safety': ['BZW'] }, timeZone: 'America/Chicago' });
  await rig.relay(anAlert({ info: { eventCode: sameEvent('BZW') } }));
  expect(rig.events()).toMatchObject([{ data: { handling: 'Public Safety' } }]);
});

test.each([
  ['mode', { mode: undefined }],
  ['timeZone', { timeZone: 'Central' }],
  ['handlings', { handlings: { Urgent: ['EVI'] } }],
  ['handlings', { handlings: { 'Imminent Threat': ['EVI', 'RWT'] } }],
])('refuses a configuration with a bad %s', (key, settings) => {
  const { error } = destinationSchema.safeParse(
    cell({ url: 'https://cell.example', secret: { env: 'S' }, ...settings }),
  );
  expect(error?.issues.map(({ path }) => path[0])).toEqual([key]);
});
