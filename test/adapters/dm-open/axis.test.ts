import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { nwemWsdl } from '../../../lib/adapters/dm-open/wsdl.ts';
import { firstDifference } from '../../../lib/cap/equivalence.ts';
import { readAlert } from '../../../lib/index.ts';
import { startDmOpenSimulator, type Post } from '../../../local/simulators/dm-open/server.ts';
import { AXIS, generate, hasAxis, runAxisClient, startAxisServer } from '../../axis/axis.ts';
import { anAlert, anArea, pair } from '../../support/alerts.ts';
import { need } from '../../support/outside.ts';
import { clientOf, NEVER } from './scripted.ts';

const folder = mkdtempSync(join(tmpdir(), 'capgw-axis-'));
beforeAll(async () => {
  if (hasAxis) await generate(nwemWsdl(), folder);
});
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach((context) => need(context, hasAxis, AXIS));

describe('our client, against an Axis server generated from our WSDL', () => {
  let server: Awaited<ReturnType<typeof startAxisServer>> | undefined;
  beforeAll(async () => {
    if (hasAxis) server = await startAxisServer(folder);
  });
  afterAll(() => server?.close());
  const axis = (password = 'demo') => clientOf(server!.url, { password: async () => password });

  test('reads the simple values', async () => {
    const client = axis();
    expect(await client.ping(NEVER)).toBe('pong');
    expect(await client.getHCSMode(NEVER)).toBe('Active');
    expect(await client.isCogAuthorized(NEVER)).toBe(true);
    expect(Math.abs((await client.getServerTime(NEVER)) - Date.now())).toBeLessThan(10_000);
    expect(await client.getNWEMAuxData(NEVER)).toEqual([
      {
        countyFipsCd: '01001',
        countyName: 'Autauga',
        geoType: 'C',
        stateCd: 'AL',
        stateFips: '01',
        stateName: 'Alabama',
      },
    ]);
    expect(await client.getAlert('nobody', 'nothing', NEVER)).toBeUndefined();
  });

  test.for([0, 1, 25])('posts %i alerts, and polls them newest first', async (count) => {
    const client = axis();
    const since = await client.getServerTime(NEVER);
    await expect.poll(() => client.getServerTime(NEVER)).toBeGreaterThan(since);
    const posted = Array.from({ length: count }, () => anAlert());
    for (const alert of posted) await client.postNWEM(alert, 'CDT', [], NEVER);

    const { alerts, serverTime } = await client.getAlertsByPostedDate(since, NEVER);
    expect(serverTime).toBeGreaterThan(since);
    const differences = alerts.toReversed().map((xml, index) => firstDifference(readAlert(xml).alert!, posted[index]));
    expect(differences).toEqual(posted.map(() => undefined));
  });

  test.for([0, 1, 2])('passes the time zone and %i COGs', async (count) => {
    const client = axis();
    const cogs = [
      { id: 1000, name: 'A & B' },
      { id: 2, name: 'Peñuelas' },
    ].slice(0, count);
    await client.postNWEM(anAlert(), 'PST', cogs, NEVER);
    expect(await client.getCogs(NEVER)).toEqual(cogs);
    expect(await client.getMyCog(NEVER)).toEqual({ id: 1737, name: 'PST' });
  });

  test('gets back all that it posted, with times in UTC', async () => {
    const info = {
      language: undefined,
      category: ['Fire' as const, 'Env' as const],
      headline: '<![CDATA[not markup]]>',
      description: 'a & b < c ]]> "Peñuelas" 🔥\n\n\t  indented',
      parameter: [pair('a', '007'), pair('b', 'true')],
      resource: [{ resourceDesc: 'Map', size: '12', uri: 'https://ema.example/map?a=1&b=2' }],
      area: [anArea('021059', '001001'), anArea('021101')],
    };
    const sent = '2099-04-12T14:05:00-05:00';
    const alert = anAlert({ sent, code: ['1', '2'], info: [info, { language: 'sp-US' }] });
    const client = axis();
    await client.postNWEM(alert, 'CDT', [], NEVER);

    const xml = await client.getAlert(alert.sender, alert.identifier, NEVER);
    const infoInUtc = alert.info.map((each) => ({ ...each, expires: '2099-04-12T20:05:00-00:00' }));
    const reading = readAlert(xml!);
    expect(reading.valid).toBe(true);
    expect(reading.alert).toEqual({ ...alert, sent: '2099-04-12T19:05:00-00:00', info: infoInUtc });
    expect((await client.getAlertsBySentDate(Date.parse(sent) - 1, NEVER)).alerts).toEqual([xml]);
  });

  test("tells Axis's faults apart", async () => {
    const client = axis();
    const alert = anAlert();
    await client.postNWEM(alert, 'CDT', [], NEVER);
    await expect(client.postNWEM(alert, 'CDT', [], NEVER)).rejects.toMatchObject({ kind: 'duplicate' });
    await expect(client.postNWEM(anAlert(), 'AKST', [], NEVER)).rejects.toMatchObject({ kind: 'refused' });
    await expect(client.postNWEM(anAlert(), 'NPE', [], NEVER)).rejects.toMatchObject({ kind: 'server-fault' });
    await expect(axis('wrong').ping(NEVER)).rejects.toMatchObject({ kind: 'login' });
  });
});

test('an Axis client generated from our WSDL calls every method of the simulator', async () => {
  const posts: Post[] = [];
  const simulator = await startDmOpenSimulator({ onPost: (post) => posts.push(post) });
  onTestFinished(simulator.close);

  expect(await runAxisClient(folder, `${simulator.url}/axis/services/NWEM`)).toEqual({
    ping: 'pong',
    header: 'true',
    clockAgrees: 'true',
    myCog: '1737',
    authorized: 'true',
    mode: 'Active',
    firstCounty: '21001 Adair',
    before: '[]',
    missing: 'null',
    readBack: 'Immediate BOIL WATER 21101',
    posted: '[AXIS-2, AXIS-1]',
    sent: '[AXIS-2, AXIS-1]',
    again: expect.stringContaining('Duplicate alert'),
  });
  expect(posts).toMatchObject([
    { timeZone: 'CDT', cogs: [1000, 2], disseminated: true, text: expect.stringContaining('KYC059-101-') },
    { cogs: [] },
  ]);
});
