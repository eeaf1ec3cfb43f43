import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { readAlert } from '../../lib/index.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { startIpawsSimulator } from '../../local/simulators/ipaws/server.ts';
import { aCancel, anUpdate, pair } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { ROOT } from '../support/process.ts';
import { hook, idOf, radio, startRig } from '../support/rig.ts';
import { alertIn, ALLEGHENY, box, circled, coded, DAVIESS, drawn, polygon } from './parts.ts';

const derived = (text: string) => ({ code: 'geo.geocodes-derived', message: expect.stringContaining(text) });
const geocodesOf = (cap: string) => readAlert(cap).alert!.info[0].area.flatMap(({ geocode }) => geocode);

test('an alert goes to its own ground, its chain follows it, and the preview names the key that failed', async () => {
  const features = [{ type: 'Feature', properties: { name: 'Plant' }, geometry: polygon(DAVIESS) }];
  const destinations = [
    hook({ name: 'plant', match: { areas: { geometry: { type: 'FeatureCollection', features } } } }),
    hook({ name: 'county', match: { areas: { ugc: ['KYC059'] } } }),
    hook({ name: 'zone', match: { areas: { ugc: ['KYZ018'] } } }),
    hook({ name: 'far', match: { events: ['TOR'], areas: { same: ['042003'] } } }),
  ];
  const rig = await startRig({ destinations });
  const alert = alertIn(drawn(DAVIESS));
  const { body } = await rig.request('POST', '/v1/preview', { body: alert });
  const doubt = expect.stringContaining('zone KYZ018');
  expect(body.deliveries.map(({ reason }) => reason)).toEqual([
    undefined,
    undefined,
    doubt,
    "outside this destination's filter (match.events, match.areas)",
  ]);

  const moved = anUpdate(alert, { info: { area: [drawn(ALLEGHENY)] } });
  await rig.relay(alert, moved);
  const both = [alert, moved].map(idOf);
  expect(destinations.map(({ name }) => rig.sent(name))).toEqual([both, both, both, []]);
  expect(await rig.delivery(alert, 'zone')).toMatchObject({ state: 'delivered', reason: doubt });
});

test('EAS airs the counties of every area that has only shapes, where deriveGeocodes is set, and nobody else sees them', async () => {
  const rig = await startRig({ destinations: [radio({ deriveGeocodes: true }), radio({ name: 'plain' }), hook()] });
  const alert = alertIn(drawn(DAVIESS), drawn(ALLEGHENY));
  await rig.relay(alert);
  const [{ data }] = rig.events();
  expect(data.header).toContain('-021059-042003+');
  expect(geocodesOf(data.cap)).toEqual([pair('SAME', '021059'), pair('SAME', '042003')]);
  expect((await rig.delivery(alert)).changes).toContainEqual(derived('021059 (Daviess, KY)'));
  expect([rig.sent('plain'), rig.events('hook')[0].data.alert]).toEqual([[], alert]);
});

test("a sender's codes stand; a small shape by a line gets both counties; one at sea gets none, and says so", async () => {
  const rig = await startRig({ destinations: [radio({ deriveGeocodes: true })] });
  const prospect = async (area) =>
    (await rig.request('POST', '/v1/preview', { body: alertIn(area) })).body.deliveries[0];
  const own = await prospect({ ...coded('021101'), polygon: drawn(DAVIESS).polygon });
  expect([own.payload.data.header, own.changes]).toEqual([expect.stringContaining('-EVI-021101+'), []]);
  expect((await prospect(circled('37.772,-87.11 0.1'))).payload.data.header).toContain('-021059-018147+');
  const larger = await prospect(drawn(box(-87.12, 37.7, -87.1, 37.768)));
  expect(larger.payload.data.header).toContain('-EVI-021059+');
  expect(larger.changes).toContainEqual({ code: 'geo.counties-near', message: expect.stringContaining('018147') });
  expect((await prospect(circled('30,-50 5'))).reason).toContain("on no county's outline");
  const crowded = { ...circled('37.7,-87.1 5'), circle: Array(10_001).fill('37.7,-87.1 5') };
  expect((await prospect(crowded)).reason).toContain('no code is derived, since it has more than 10000 circles');
});

test('HazCollect gets the derived county, and then the Cancel', async () => {
  const rig = await startDmOpenRig({ nws: { deriveGeocodes: true }, open: null });
  const alert = alertIn(drawn(DAVIESS));
  await rig.relay(alert, aCancel(alert));
  expect((await rig.posts()).map(({ cap }) => geocodesOf(cap))).toEqual([
    [pair('fips', '21059')],
    [pair('fips', '21059')],
  ]);
  expect((await rig.delivery(alert)).changes).toContainEqual(derived('021059'));
});

test('IPAWS gets the derived county beside the polygon', async () => {
  const [simulator, cog] = await Promise.all([startIpawsSimulator({}), makeCogCredentials(120001)]);
  onTestFinished(simulator.close);
  const login = { cogId: 120001, user: 'demo', certificate: { env: 'CRT' }, privateKey: { env: 'KEY' } };
  const url = `${simulator.url}/IPAWS_CAPService/IPAWS`;
  const rig = await startRig({
    destinations: [{ name: 'fema', type: 'ipaws', mode: 'live', url, ...login, deriveGeocodes: true }],
    env: { CRT: cog.certificate, KEY: cog.privateKey },
  });
  const alert = alertIn(drawn(DAVIESS));
  await rig.relay(alert);
  const [{ cap }] = await (await fetch(`${simulator.url}/_sim/posts`)).json();
  expect(readAlert(cap).alert!.info[0].area).toEqual([{ ...drawn(DAVIESS), geocode: [pair('SAME', '021059')] }]);
  expect((await rig.delivery(alert)).changes).toContainEqual(derived('021059'));
});

test('the outlines are loaded only when a code has to be compared with a shape', () => {
  const script = `import { loadedCounties } from './lib/geo/load-counties.ts';
    import { matchAreas } from './lib/gateway/routing/match-areas.ts';
    const isLoaded = () => { try { return Boolean(loadedCounties()); } catch { return false; } };
    for (const [areas, area] of ${JSON.stringify([
      [{ same: ['042003'] }, { ...coded('021059'), polygon: drawn(DAVIESS).polygon }],
      [{ geometry: polygon(ALLEGHENY) }, drawn(DAVIESS)],
      [{ same: ['021059'] }, drawn(DAVIESS)],
    ])}) console.log((await matchAreas(areas, { info: [{ area: [area] }] })).is, isLoaded());`;
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], {
    cwd: ROOT,
    env: { ...process.env, NO_COLOR: '1' },
  });
  expect(output.toString()).toBe('no false\nno false\nyes true\n');
});

test('a bundler puts the outlines in a file of their own', async () => {
  const { metafile } = await build({
    ...{ absWorkingDir: ROOT, entryPoints: ['functions/api.ts'], outdir: 'unwritten', write: false, metafile: true },
    ...{ bundle: true, splitting: true, format: 'esm', platform: 'node', external: ['@aws-sdk/*'] },
  });
  const holders = Object.values(metafile.outputs).filter(({ inputs }) =>
    Object.keys(inputs).some((name) => name.includes('us-atlas')),
  );
  expect(holders.map(({ inputs }) => Object.keys(inputs).length)).toEqual([1]);
});
