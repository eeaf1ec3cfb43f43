import { booleanIntersects } from '@turf/boolean-intersects';
import { XmlDocument } from 'libxml2-wasm';
import { expect, test } from 'vitest';
import { formatTime, HOUR } from '../../lib/cap/time.ts';
import { alertIn, ALLEGHENY, box, circled, coded, DAVIESS, drawn, polygon } from '../geo/parts.ts';
import { aCancel, anAlert, anUpdate, pair, referencing, xmlOf } from '../support/alerts.ts';
import { hook, idOf, startRig, type Rig } from '../support/rig.ts';
import { listed, readAtom, withKey } from './feed-reader.ts';

const quietRig = () => startRig({ destinations: [hook({ match: { events: ['TOR'] } })] });
const atomOf = (rig: Rig, query = '') => readAtom(`${rig.url}/v1/feed.atom${query}`, withKey);

test('the feed has what is active, Public and Actual, and recent Cancels, newest first', async () => {
  const rig = await quietRig();
  const [brief, old, ended] = [anAlert({ lasts: 1 }), anAlert(), anAlert()];
  const [update, cancel] = [anUpdate(old), aCancel(ended)];
  const ack = anAlert({ msgType: 'Ack', references: referencing(update), info: [] });
  const others = [anAlert({ status: 'Test' }), anAlert({ scope: 'Restricted', restriction: 'Staff' }), ack];
  await rig.relay(brief, old, ended, update, cancel, ...others);
  expect(await listed(rig)).toEqual([cancel, update, brief].map(idOf));
  const { entries } = await atomOf(rig);
  expect(await (await fetch(entries[1].cap, { headers: withKey })).text()).toBe(xmlOf(update));
  rig.skip(3 * 3600);
  expect(await listed(rig)).toEqual([idOf(cancel)]);
  rig.skip(3.1 * 3600);
  expect(await listed(rig)).toEqual([]);
});

test('a Cancel stays for as long as its warning would have, whatever its own expires says', async () => {
  const rig = await quietRig();
  const alert = anAlert({ lasts: 48 * 60 });
  const cancel = aCancel(alert, { info: {}, lasts: 0 });
  await rig.relay(alert, cancel);
  rig.skip(47 * 3600);
  expect(await listed(rig)).toEqual([idOf(cancel)]);
  rig.skip(2 * 3600);
  expect(await listed(rig)).toEqual([]);
});

test('a Cancel stays for six hours, though it and its warning have both expired', async () => {
  const rig = await quietRig();
  const alert = anAlert({ lasts: 10 });
  const cancel = aCancel(alert, { info: {}, lasts: 10 });
  await rig.relay(alert, cancel);
  rig.skip(5.9 * 3600);
  expect(await listed(rig)).toEqual([idOf(cancel)]);
  rig.skip(0.2 * 3600);
  expect(await listed(rig)).toEqual([]);
});

test("a sender's text stays text, and the Atom has all that RFC 4287 requires", async () => {
  const rig = await quietRig();
  const text = '</title><b>"Évacuez" & ]]> 🚨 &amp;';
  const alert = anAlert({ info: { headline: text, senderName: text, eventCode: [pair('SAME', '"<&')] } });
  await rig.relay(alert, aCancel(anAlert()));
  const atom = await atomOf(rig, '?limit=5&minSeverity=');
  expect(atom.entries[1].authors).toEqual([{ name: text }]);
  const document = XmlDocument.fromString(atom.text);
  const evaluate = (path: string) => document.eval(path, { a: 'http://www.w3.org/2005/Atom' });
  expect(evaluate('string(//a:entry[2]/a:title)')).toBe(text);
  expect(evaluate('string(//a:entry[2]/a:category[2]/@term)')).toBe('"<&');
  const whole = 'count(a:id)=1 and count(a:title)=1 and count(a:updated)=1 and a:author/a:name and a:link/@href';
  expect(evaluate(`count((/a:feed | /a:feed/a:entry)[${whole}])`)).toBe(3);
  document.dispose();
  expect((await rig.get('/v1/feed.geojson')).features[1].properties.headline).toBe(text);
});

test('the filters of match are query parameters, and a successor follows what matched', async () => {
  const rig = await quietRig();
  const here = alertIn(drawn(DAVIESS));
  const far = anAlert({
    sender: 'pa@ema.example',
    info: { area: [coded('042003')], severity: 'Minor', category: ['Met'], eventCode: [pair('SAME', 'CEM')] },
  });
  await rig.relay(here, far);
  const geometry = encodeURIComponent(JSON.stringify(polygon(ALLEGHENY)));
  for (const [query, alerts] of Object.entries({
    'events=evi': [here],
    'events=EVI,CEM&status=Actual&scope=Public&from=eoc': [far, here],
    'events=EVI&events=CEM': [far, here],
    'categories=Met': [far],
    'minSeverity=Severe': [here],
    'senders=pa@ema.example': [far],
    'from=other': [],
    'same=021059': [here],
    'ugc=PACALL': [far],
    [`geometry=${geometry}`]: [far],
  }))
    expect([query, await listed(rig, query)]).toEqual([query, alerts.map(idOf)]);
  expect((await rig.get('/v1/feed.geojson?ugc=KYZ018')).features[0].properties.matchNote).toContain('KYZ018');

  const cancel = aCancel(here);
  await rig.relay(cancel);
  expect([await listed(rig, 'same=021059'), await listed(rig, 'same=042003')]).toEqual([[idOf(cancel)], [idOf(far)]]);
  for (const query of ['same=21059', 'geometry={', 'status=Test', 'event=EVI', 'limit=1&limit=2', 'cursor=x'])
    expect([query, (await rig.request('GET', `/v1/feed.atom?${query}`)).status]).toEqual([query, 400]);
});

test('next links keep the filter and skip nothing while alerts arrive, and hold under any prefix', async () => {
  const rig = await quietRig();
  const alerts = Array.from({ length: 5 }, () => anAlert());
  await rig.relay(alertIn(coded('042003')), ...alerts);
  const seen = [];
  for (let url: string | undefined = `${rig.url}/v1/feed.atom/?same=021059&limit=2`; url;) {
    const page = await readAtom(url, withKey);
    expect(page.entries[0].cap).toBe(`${rig.url}/v1/alerts/${page.ids[0]}/cap`);
    expect(page.text).not.toMatch(/href="(\/|http)/);
    seen.push(page.ids);
    await rig.post(anAlert());
    url = page.next;
  }
  expect([seen.length, seen.flat()]).toEqual([3, alerts.map(idOf).reverse()]);
});

test('the ETag holds until the feed changes, by an arrival or by an expiry', async () => {
  const rig = await quietRig();
  let etag = '"none"';
  const poll = async () => {
    const reply = await rig.request('GET', '/v1/feed.atom', { headers: { 'if-none-match': `"other", W/${etag}` } });
    etag = reply.headers.get('etag')!;
    return reply.status;
  };
  const statuses = [await poll(), await poll()];
  await rig.relay(anAlert());
  statuses.push(await poll());
  rig.skip(600);
  statuses.push(await poll());
  rig.skip(3600);
  expect([...statuses, await poll()]).toEqual([200, 304, 200, 304, 200]);
});

test("GeoJSON has an alert's own shapes, else its counties, and says what it could not draw", async () => {
  const rig = await quietRig();
  const areas = [
    [{ ...coded('021059'), polygon: drawn(DAVIESS.toReversed()).polygon }],
    [coded('021059', 'KYC101')],
    [circled('37.7,-87.1 5'), coded('042003', 'LMZ740')],
    [drawn(box(179, 51, -179, 52))],
    [coded('KYZ018')],
    [coded('000000')],
  ];
  await rig.relay(...areas.map((area) => alertIn(...area)));
  const features = (await rig.get('/v1/feed.geojson')).features.reverse();
  const covers = (geometry, coordinates) =>
    geometry !== null && booleanIntersects(geometry, { type: 'Point', coordinates });
  expect(
    features.map(({ geometry, properties }) => [
      geometry?.type,
      properties.geometrySource,
      properties.geometryComplete,
      covers(geometry, [-87.1, 37.7]),
      covers(geometry, [-80, 40.44]),
    ]),
  ).toEqual([
    ['Polygon', 'alert', true, true, false],
    ['Polygon', 'counties', true, true, false],
    ['MultiPolygon', 'mixed', false, true, true],
    ['MultiPolygon', 'alert', true, false, false],
    [undefined, null, false, false, false],
    ['MultiPolygon', 'counties', true, true, true],
  ]);
  expect(features[0].geometry).toEqual(polygon(DAVIESS));
  expect([0, 179.5, -179.5].map((x) => covers(features[3].geometry, [x, 51.5]))).toEqual([false, true, true]);
});

test("large alerts are spread over pages that fit Lambda's 6 MB", async () => {
  const rig = await quietRig();
  const ring = (points: number) =>
    Array.from({ length: points }, (_, at) => {
      const angle = (2 * Math.PI * (at % (points - 1))) / (points - 1);
      return [-100 + Math.cos(angle), 40 + Math.sin(angle)].map((degrees) => degrees.toFixed(7));
    });
  await rig.relay(...[49_000, 49_000, 49_000, 49_000, 49_000, 60_000].map((points) => alertIn(drawn(ring(points)))));
  const sources = [];
  for (let href = 'feed.geojson'; href;) {
    const { body, bytes } = await rig.request('GET', `/v1/${href}`);
    expect(JSON.stringify(bytes.toString()).length).toBeLessThan(5_000_000);
    sources.push(...body.features.map(({ properties }) => properties.geometrySource));
    href = body.links.find(({ rel }) => rel === 'next')?.href;
  }
  expect(sources).toEqual(['bounds', ...Array(5).fill('alert')]);
});

test('alerts that are over add no request to the table, and old ones are not even listed by it', async () => {
  const rig = await quietRig();
  await rig.relay(anAlert(), anAlert());
  const cost = async () => {
    const before = rig.table.requests.length;
    expect((await atomOf(rig)).ids).toHaveLength(2);
    return rig.table.requests.length - before;
  };
  const alone = await cost();
  const over = (hours: number) => anAlert({ sent: formatTime(Date.now() - hours * HOUR, 0) });
  await Promise.all(Array.from({ length: 30 }, (_, hours) => rig.post(over(hours + 2))));
  expect([alone, await cost()]).toEqual([6, 6]);
});

test.for([
  ['each message between two polls', [1, 2, 3], '', ['cap.alert', 'cap.update', 'cap.cancel']],
  ['the Alert and the Update between two polls', [2, 3], '', ['cap.update', 'cap.cancel']],
  ['the same, with superseded', [2, 3], '?superseded=true', ['cap.update', 'cap.cancel']],
  ['the Update and the Cancel between two polls', [1, 3], '?superseded=true', ['cap.alert', 'cap.cancel']],
] as const)('another gateway relays a chain, and leaves nothing in force: %s', async ([, pollsAfter, query, types]) => {
  const first = await quietRig();
  const source = { name: 'upstream', type: 'feed', url: `${first.url}/v1/feed.atom${query}`, token: { env: 'eoc' } };
  const second = await startRig({ sources: [source] });
  const alert = anAlert();
  const update = anUpdate(alert);
  for (const [index, message] of [alert, update, aCancel(update)].entries()) {
    await first.relay(message);
    if (!pollsAfter.includes(index + 1)) continue;
    await second.poll();
  }
  expect(second.events().map(({ type }) => type)).toEqual(types);
  expect((await second.get('/v1/alerts?state=active')).alerts).toEqual([]);
});
