import { afterAll, expect, test } from 'vitest';
import { aDistinctAlert } from '../cli/site.ts';
import { anAlert, anArea, pair } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { atom, entry, startFeedRig } from '../support/feeds.ts';
import { keyOf, startRig } from '../support/rig.ts';
import {
  barriersIn,
  button,
  card,
  closeBrowser,
  field,
  needChromium,
  openPage,
  PHONE,
  refresh,
  shows,
  signedIn,
  SLOW,
} from './browser.ts';

afterAll(closeBrowser);

test('signing in takes a known key, and the first view loads at most 150 KB of script', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig();
  const page = await openPage(rig.url, { extraHTTPHeaders: { 'accept-encoding': 'gzip' } });
  await field(page, 'Key').fill('a guess');
  await button(page, 'Sign in').click();
  await shows(page.getByRole('main'), 'The gateway does not know that key');
  expect(await barriersIn(page)).toEqual([]);

  await field(page, 'Key').fill(keyOf('eoc'));
  await button(page, 'Sign in').click();
  await shows(card(page, 'Active alerts'), 'No alert is in force');
  await page.getByRole('img', { name: /^Map/ }).waitFor();
  const loaded = await page.evaluate<{ name: string; encodedBodySize: number }[]>(
    "performance.getEntriesByType('resource').map((entry) => entry.toJSON())",
  );
  const bytes = loaded.filter(({ name }) => name.endsWith('.js')).reduce((sum, each) => sum + each.encodedBodySize, 0);
  expect(bytes).toBeGreaterThan(0);
  expect(bytes).toBeLessThanOrEqual(150_000);

  await button(page, 'Sign out').click();
  await page.reload();
  await field(page, 'Key').waitFor();
});

test(
  'the list keeps itself current, is searched past its first page, and says when it is stale',
  SLOW,
  async (context) => {
    needChromium(context);
    const rig = await startRig();
    const page = await signedIn(rig.url, keyOf('eoc'), { colorScheme: 'dark' });
    const [main, list] = [page.getByRole('main'), page.getByRole('region', { name: /alerts$/i })];
    await shows(list, 'No alert is in force');
    await rig.post(anAlert({ status: 'Test', info: { headline: 'Siren drill' } }));
    for (let count = 0; count < 25; count++) await rig.post(aDistinctAlert());
    await shows(list, 'These are the newest 25 alerts');
    expect(await list.innerText()).not.toContain('Siren drill');

    await field(page, 'Search').fill('DRILL siren');
    await shows(list, 'Siren drill');
    expect(await list.getByRole('listitem').count()).toBe(1);
    await page.getByRole('img', { name: 'Map of 1 alert' }).waitFor();
    await field(page, 'Status').selectOption('Actual');
    await shows(list, 'No alert fits these filters');
    await field(page, 'Status').selectOption('Test');
    await shows(list, 'Siren drill');

    await page.context().setOffline(true);
    await refresh(page);
    await shows(
      main,
      /What you see is stale\. It was last refreshed at .* C[DS]T[^]*Since then it is not known[^]*Siren drill/,
    );
    expect(await barriersIn(page)).toEqual([]);
    await page.context().setOffline(false);
    await refresh(page);
    await page.getByText('What you see is stale').waitFor({ state: 'detached' });
  },
);

test('HTML in an alert is shown as text, and only http(s) links are links', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig();
  const html = (name: string) => `<img src=x onerror=alert(1)><b>${name}</b>`;
  const names = ['event', 'headline', 'description', 'instruction', 'senderName', 'contact'];
  const english = {
    ...Object.fromEntries(names.map((name) => [name, html(name)])),
    web: 'javascript:alert(1)',
    parameter: [pair(html('valueName'), html('value'))],
    resource: [{ resourceDesc: html('resourceDesc'), mimeType: 'text/html', uri: 'data:text/html,hello' }],
    area: [{ ...anArea('021059'), areaDesc: html('areaDesc') }],
  };
  await rig.relay(anAlert({ note: html('note'), info: [english, { language: 'es-US', headline: 'Salga ahora' }] }));
  const page = await signedIn(rig.url, keyOf('eoc'), { viewport: PHONE });
  const main = page.getByRole('main');
  await shows(main, html('headline'));
  expect(await main.locator('img, b').count()).toBe(0);

  await page.getByRole('link', { name: html('event') }).click();
  for (const fold of ['1 parameter', 'Original XML', 'What was sent', 'The exact payload'])
    await main.getByText(fold).first().click();
  await shows(card(page, 'As received'), '<headline>&lt;img src=x');
  const text = await main.innerText();
  for (const name of [...names, 'valueName', 'value', 'resourceDesc', 'areaDesc', 'note'])
    expect(text).toContain(html(name));
  expect(text).toMatch(/javascript:alert\(1\)[^]*SPANISH\s+Salga ahora/);
  expect(await main.locator('img, b').count()).toBe(0);
  expect(await main.locator('a:not([href^="#/"])').allInnerTexts()).toEqual(['https://ema.example/alerts']);
  expect(await barriersIn(page)).toEqual([]);

  await page.goto(`${rig.url}/#/alerts/none`);
  await shows(main, 'Could not load the alert. There is no alert "none"');
});

test('an alert not disseminated, one set aside, and a stalled source each need a person', SLOW, async (context) => {
  needChromium(context);
  const rig = await startDmOpenRig();
  rig.skip(-600);
  await rig.setState({ mode: 'Training' });
  await rig.relay(anAlert());
  await rig.poll();
  const ours = aDistinctAlert({ identifier: 'EXAMPLE-TWICE' });
  await rig.post(ours);
  await rig.neighbourPosts({ ...ours, note: 'Other words' });
  await rig.poll();
  rig.skip(600);

  const page = await signedIn(rig.url, keyOf('eoc'));
  const needs = card(page, /^Needs a person/);
  await shows(needs, /source stalled open[^]*nws: not disseminated.*Training mode[^]*set aside .*EXAMPLE-TWICE/);
  await needs.getByRole('link', { name: 'Evacuation Immediate' }).last().click();
  await button(card(page, 'Deliveries'), 'Mark as seen for nws').click();
  await button(page.getByRole('dialog'), 'Mark as seen').click();
  await shows(card(page, 'Deliveries'), 'Marked as seen by eoc');
  await page.goBack();
  await needs.getByRole('link', { name: /EXAMPLE-TWICE/ }).click();
  await shows(page.getByRole('main'), /was sent nowhere[^]*<note>Other words/);
  expect(await barriersIn(page)).toEqual([]);
});

test('a source that was never polled is stalled, until it is read', SLOW, async (context) => {
  needChromium(context);
  const rig = await startFeedRig();
  const page = await signedIn(rig.url, keyOf('eoc'));
  await shows(card(page, /^Needs a person/), /source stalled news\s+Alerts may be missing: it has never been read\./);
  await shows(card(page, 'Sources'), /news[^]*stalled[^]*No success yet/);

  rig.serve(atom());
  await rig.poll();
  await refresh(page);
  await shows(page.getByRole('main'), 'Nothing needs a person');
});

test('a note that was set aside is not saved as XML', SLOW, async (context) => {
  needChromium(context);
  const rig = await startFeedRig();
  rig.serve(atom(entry('gone', '<link href="/gone"/>')));
  await rig.poll();
  rig.serve(atom());
  await rig.poll();
  const [{ id }] = (await rig.source()).setAside;
  const page = await signedIn(rig.url, keyOf('eoc'));
  await card(page, /^Needs a person/)
    .getByRole('link')
    .click();
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, /^Download/).click()]);
  expect(download.suggestedFilename()).toBe(`${id}.txt`);
});

test('set-aside documents need a person, however old, until they are marked as seen', SLOW, async (context) => {
  needChromium(context);
  const rig = await startFeedRig({}, { clients: [{ name: 'reader', roles: ['read'] }] });
  rig.skip(-3 * 86_400);
  rig.serve(atom(...[1, 2, 3, 4, 5, 6].map((number) => entry(`no-link-${number}`, ''))));
  await rig.poll();
  rig.skip(3 * 86_400);
  await rig.poll();

  const reader = await signedIn(rig.url, keyOf('reader'));
  await shows(card(reader, 'Needs a person (6)'), '3 more from news');
  expect(await button(reader, /as seen/).count()).toBe(0);

  const page = await signedIn(rig.url, keyOf('eoc'), { viewport: PHONE });
  const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];
  await card(page, 'Needs a person (6)').getByRole('link').first().click();
  await shows(main, 'was sent nowhere');
  await button(page, /^Mark as seen for/).click();
  await button(dialog, 'Mark as seen').click();
  await shows(main, /Marked as seen by eoc[^]*no-link-/);

  await page.goBack();
  await button(card(page, 'Needs a person (5)'), 'Mark all 5 as seen').click();
  expect(await barriersIn(page)).toEqual([]);
  await button(dialog, 'Mark as seen').click();
  await shows(main, 'Nothing needs a person');
  expect((await rig.source()).setAside.map(({ seen }) => seen.by)).toEqual(Array(6).fill('eoc'));
});
