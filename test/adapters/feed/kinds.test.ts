import { expect, test } from 'vitest';
import { createSource } from '../../../lib/adapters/registry.ts';
import { sourceSchema } from '../../../lib/adapters/schemas.ts';
import { signAlert } from '../../../lib/cap/signature/sign.ts';
import { checkUp } from '../../../lib/gateway/run-check.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { aCancel, anAlert, anUpdate, sampleWith, xmlOf } from '../../support/alerts.ts';
import {
  atom,
  bare,
  embedded,
  entry,
  envelope,
  holding,
  linking,
  list,
  pathOf,
  startFeedRig,
  startSite,
} from '../../support/feeds.ts';
import { hook, idOf } from '../../support/rig.ts';

const rss = (inside: string) => `<rss version="2.0"><channel><link>/</link><item>${inside}</item></channel></rss>`;
const containing = (text: string) => expect.stringContaining(text);

test('each kind of feed is told by its content', async () => {
  const rig = await startFeedRig();
  const kinds = {
    'an Atom index': (alert) => atom(linking(alert, rig.site.url + pathOf(alert))),
    'a relative link with a reference in it': (alert) => atom(linking(alert, `&#99;ap/${alert.identifier}`)),
    'xml:base': (alert) => atom(linking(alert, alert.identifier)).replace('<feed', '<feed xml:base="/cap/"'),
    'a link to CAP after one to a page': (alert) =>
      atom(entry('a', `<link href="/page"/><link rel="related" type="application/cap+xml" href="${pathOf(alert)}"/>`)),
    'content by reference': (alert) => atom(entry('a', `<content src="${pathOf(alert)}"/>`)),
    'prefixed Atom': (alert) =>
      atom(linking(alert))
        .replace(/<(\/?)(?=\w)/g, '<$1a:')
        .replace('xmlns', 'xmlns:a'),
    'UTF-16': (alert) => Buffer.from(`\ufeff${atom(holding(alert))}`, 'utf16le'),
    'an RSS link': (alert) => rss(`<link>\n<![CDATA[${pathOf(alert)}]]>\n</link>`),
    'an RSS enclosure': (alert) => rss(`<link>/page</link><enclosure type="text/xml" url="${pathOf(alert)}"/>`),
    'CAP inside Atom': (alert) => atom(holding(alert)),
    'CAP in CDATA': (alert) => atom(entry('a', `<content><![CDATA[${xmlOf(alert)}]]></content>`)),
    'a list': (alert) => list(alert),
    'EDXL-DE': (alert) => envelope(embedded(alert)),
    'a single alert': xmlOf,
    'a link with an accent, beside a stray byte': (alert) => {
      rig.site.pages.set('/%C3%A9', xmlOf(alert));
      return Buffer.from(atom('<title>\xff</title>', linking(alert, '/\xc3\xa9')), 'latin1');
    },
    'a link to an envelope': (alert) => {
      rig.site.pages.set('/wrapped', envelope(embedded(alert)));
      return atom(linking(alert, '/wrapped'));
    },
  };
  for (const [kind, feedOf] of Object.entries(kinds)) {
    const alert = anAlert();
    rig.site.publish(alert);
    rig.serve(feedOf(alert));
    expect(await rig.take(), kind).toEqual({ accepted: 1, duplicates: 0, setAside: 0, left: 0, failed: 0 });
    expect(rig.sent().at(-1), kind).toBe(idOf(alert));
  }
});

test('a chain is admitted oldest first; absence is no Cancel, and a return is a duplicate', async () => {
  const rig = await startFeedRig();
  const [alert, other] = [anAlert(), anAlert()];
  const update = anUpdate(alert);
  const chain = [alert, update, aCancel(update)];
  rig.site.publish(...chain, other);
  rig.serve(atom(linking(other), ...chain.toReversed().map((each) => linking(each))));
  await rig.take();
  expect(rig.admitted()).toEqual([...chain, other].map(idOf));
  expect((await rig.alert(update)).state).toBe('cancelled');
  const marks = async () => (await rig.items()).filter(({ sk }) => sk.S!.startsWith('done#'));
  expect(await marks()).not.toEqual([]);

  rig.serve(atom());
  await rig.take();
  expect((await rig.alert(other)).state).toBe('active');
  expect(await marks()).toEqual([]);
  rig.serve(atom(linking(other)));
  expect(await rig.take()).toMatchObject({ accepted: 0, duplicates: 1 });
  expect(rig.sent().filter((id) => id === idOf(other))).toHaveLength(1);
});

test('bad entries are set aside with their text, and stop nothing', async () => {
  const rig = await startFeedRig();
  const [first, second, third, sketched] = [anAlert(), anAlert(), anAlert(), anAlert()];
  rig.site.publish(first, second, sketched);
  const feed = atom(
    entry('no-link', ''),
    holding(sampleWith('Go south', 'Go south & west', xmlOf(anAlert()))),
    holding(sampleWith('Go south', 'Go to the caf\xe9', xmlOf(anAlert()))),
    entry('html', `<summary>R&D&nbsp;<br>caf\xe9</p></summary><link href="${pathOf(first)}"/>`),
    linking(second).replace('</entry>', ''),
    holding(third),
    entry('sketch', `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"/><link href="${pathOf(sketched)}"/>`),
  );
  rig.serve(Buffer.from(feed, 'latin1'));
  expect(await rig.take()).toMatchObject({ accepted: 4, setAside: 4, left: 0 });
  const { health, setAside } = await rig.source();
  expect(health).toBe('ok');
  expect(setAside.map(({ detail }) => detail)).toEqual(
    expect.arrayContaining(
      ['no link to one', 'is no XML entity', '0xE9 is not UTF-8', 'has no identifier'].map(containing),
    ),
  );
  const { id } = setAside.find(({ label }) => label === 'no-link (Leave now)');
  expect((await rig.request('GET', `/v1/sources/news/set-aside/${id}`)).bytes.toString()).toBe(entry('no-link', ''));
});

test('what a list holds besides alerts is set aside', async () => {
  const rig = await startFeedRig();
  rig.serve(list(bare(anAlert()).replace(/(<\/?)alert/g, '$1Alert'), anAlert()));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 1 });
});

test('so is what an envelope holds besides alerts, behind a link', async () => {
  const rig = await startFeedRig();
  const damaged = bare(anAlert()).replace(/(<\/?)alert/g, '$1Alert');
  rig.site.pages.set('/wrapped', envelope(embedded(anAlert()), embedded(damaged)));
  rig.serve(atom(linking(anAlert(), '/wrapped')));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 1 });
});

test('an entry whose start tag is damaged or missing is not passed over', async () => {
  const rig = await startFeedRig();
  const alerts = [anAlert(), anAlert(), anAlert()];
  const [damaged, whole, missing] = alerts.map((alert) => linking(alert));
  rig.site.publish(...alerts);
  rig.serve(atom(damaged.replace('<entry>', `<entry about='St John's'>`), whole, missing.replace('<entry>', '')));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 2 });
  const [{ id }] = (await rig.source()).setAside;
  expect((await rig.request('GET', `/v1/sources/news/set-aside/${id}`)).bytes.toString()).toContain('<link href');
});

test('what is no feed, or half of one, fails and says so', async () => {
  const rig = await startFeedRig();
  const [whole, cut] = [anAlert(), anAlert()];
  for (const [answer, words] of [
    ['<!DOCTYPE html><html><p>Sign in', 'a web page'],
    ['{"features":[]}', 'JSON'],
    ['', 'an empty reply'],
    ['<!DOCTYPE feed [<!ENTITY a "b">]><feed/>', 'DOCTYPE'],
    ['<alerts><warning/></alerts>', 'no alert'],
    [401, 'HTTP 401; check "token"'],
    [list(whole, cut).slice(0, -200), 'cut short'],
  ] as const) {
    rig.serve(answer);
    await rig.take();
    expect(await rig.source()).toMatchObject({ health: 'failing', lastError: containing(words), setAside: [] });
  }
  expect(rig.sent()).toEqual([idOf(whole)]);
  rig.serve(list(whole, cut));
  await rig.take();
  expect(rig.sent()).toEqual([whole, cut].map(idOf));
});

test('trust holds for alerts that are cut out of a wrapper', async () => {
  const [ours, strangers] = await Promise.all([makeCogCredentials(1), makeCogCredentials(2)]);
  const rig = await startFeedRig({ trust: [ours.certificate] });
  const alert = anAlert();
  const signed = signAlert(xmlOf(alert), ours);
  const tampered = sampleWith('Go south', 'Go north', signAlert(xmlOf(anAlert()), ours));
  rig.serve(atom(...[signed, tampered, signAlert(xmlOf(anAlert()), strangers), anAlert()].map(holding)));
  expect(await rig.take()).toMatchObject({ accepted: 1, setAside: 3 });
  expect((await rig.alert(alert)).signature).toMatchObject({ trusted: true });
  expect(rig.events()[0].data.cap).toBe(bare(signed));
});

const RECENT = '/IPAWSOPEN_EAS_SERVICE/rest/public/recent/';

test("IPAWS's list is asked for by time, and a gap that it cannot fill is shown", async () => {
  const rig = await startFeedRig({ path: RECENT, overlapSeconds: 60 });
  const minutesBack = async () => {
    await rig.take();
    return Math.round((rig.now() - Date.parse(rig.site.requests.at(-1)!.path.slice(RECENT.length))) / 60_000);
  };
  rig.site.otherwise = list(anAlert());
  expect(await minutesBack()).toBe(30);
  expect(rig.site.requests[0].path).toMatch(/recent\/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
  rig.skip(120);
  expect(await minutesBack()).toBe(3);
  expect((await rig.source()).setAside).toEqual([]);
  rig.skip(3600);
  expect(await minutesBack()).toBe(61);
  expect((await rig.source()).setAside).toMatchObject([{ detail: containing('may have been missed') }]);
  expect(rig.sent()).toHaveLength(1);
});

test.for([
  ['its address', RECENT, (alert) => atom(holding(alert))],
  ['its namespace', '/mirror', list],
] as const)('nothing goes back to IPAWS from a feed that is known by %s', async ([, path, feedOf]) => {
  const [ipaws, { certificate, privateKey }] = await Promise.all([startSite(), makeCogCredentials(120001)]);
  const login = { cogId: 120001, user: 'demo', certificate: { env: 'CERT' }, privateKey: { env: 'KEY' } };
  const fema = { name: 'fema', type: 'ipaws', mode: 'live', url: ipaws.url, ...login, match: { from: ['news'] } };
  const rig = await startFeedRig(
    { path },
    { destinations: [hook(), fema], env: { CERT: certificate, KEY: privateKey } },
  );
  const alert = anAlert();
  rig.site.otherwise = feedOf(alert);
  await rig.take();
  expect((await rig.alert(alert)).deliveries).toMatchObject([
    { destination: 'fema', state: 'skipped', reason: containing('never goes back') },
    { destination: 'hook', state: 'delivered' },
  ]);
  expect(ipaws.requests).toEqual([]);
});

const parse = (settings: object) => sourceSchema.safeParse({ name: 'news', type: 'feed', ...settings });

test('a preset gives the address and the interval, and its result can be read again', () => {
  const { data } = parse({ preset: 'ipaws-eas', contact: 'it@ema.example' });
  expect(data).toMatchObject({ everySeconds: 120, url: containing('/eas/recent/{since}') });
  expect(parse(data!).data).toEqual(data);
  expect(parse({ url: 'https://feeds.example/a' }).data).toMatchObject({ everySeconds: 60 });
});

test.for([
  [{}, 'url'],
  [{ url: 'http://feeds.example/a' }, 'url'],
  [{ preset: 'other' }, 'preset'],
  [{ preset: 'nws' }, 'contact'],
  [{ preset: 'nws', contact: 'EMA', everySeconds: 5 }, 'everySeconds'],
  [{ url: 'https://feeds.example/a', everySeconds: 0 }, 'everySeconds'],
  [{ url: 'https://feeds.example/a', allowOrigins: ['https://cap.example/alerts'] }, 'allowOrigins.0'],
  [{ url: 'https://feeds.example/a', allowOrigins: ['http://cap.example'] }, 'allowOrigins.0'],
] as const)('the settings %j are refused at %s', ([settings, path]) => {
  expect(parse(settings).error?.issues.map((issue) => issue.path.join('.'))).toEqual([path]);
});

test('a check names the kind of feed, tries one link, and says what to mend', async () => {
  const [site, other] = await Promise.all([startSite(), startSite()]);
  const source = await createSource(parse({ url: `${site.url}/feed` }).data!, async () => '');
  const check = async () =>
    (await checkUp(source, Date.now())).results.map(({ level, message }) => `${level} ${message}`);
  expect(await check()).toContain('problem HTTP 404');

  const alert = anAlert();
  site.publish(alert);
  site.pages.set('/feed', atom(linking(anAlert(), `${other.url}/a`), linking(alert)));
  expect(await check()).toEqual([
    'ok readable',
    'ok an Atom feed, which lists 2',
    expect.stringMatching(`^problem .*add "${other.url}" to "allowOrigins"`),
    `ok ${alert.identifier} (Leave now) links to an alert`,
    containing('notice set "contact"'),
  ]);
  expect(other.requests).toEqual([]);
});
