// A real Chromium, whose every page is watched for errors and for requests that leave the gateway.
import { spawnSync } from 'node:child_process';
import axe from 'axe-core';
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';
import { expect, onTestFinished, type TestContext } from 'vitest';
import { need } from '../support/outside.ts';

const CHROMIUM = process.env.CAPGW_TEST_CHROMIUM ?? '/usr/bin/chromium';
const FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
/** For a machine that may be busy. Nothing waits this long unless it fails. */
export const PATIENCE = 45_000;
export const SLOW = { timeout: 180_000 };
export const PHONE = { width: 375, height: 740 };

let launched: Promise<Browser> | undefined;

/** First in a test, so that one which skips starts no gateway. */
export function needChromium(context: TestContext) {
  need(context, launched !== undefined || spawnSync(CHROMIUM, ['--version']).status === 0, `Chromium at ${CHROMIUM}`);
  launched ??= chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
}

export async function closeBrowser() {
  await (await launched)?.close();
  launched = undefined;
}

/** The test fails if the page throws, breaks its own policy, or asks another host for anything. */
export async function openPage(url: string, options: BrowserContextOptions = {}) {
  const context = await (await launched!).newContext({ timezoneId: 'America/Chicago', ...options });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`asked for ${request.url()}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const signedIn = (url: string, key: string, options?: BrowserContextOptions) =>
  openPage(`${url}/#key=${key}`, options);

/** Waits for the text to be there. */
export const shows = (locator: Locator, text: string | RegExp) =>
  expect.poll(() => locator.innerText(), { timeout: PATIENCE, interval: 50 }).toMatch(text);

export const button = (within: Page | Locator, name: string | RegExp) => within.getByRole('button', { name });
export const card = (page: Page, name: string | RegExp) => page.getByRole('region', { name, exact: true });
export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });

/** As when the tab is come back to, which spares a test the wait for the next refresh. */
export const refresh = (page: Page) => page.evaluate("document.dispatchEvent(new Event('visibilitychange'))");

/** What axe finds, of any gravity, and whether the page scrolls sideways. */
export async function barriersIn(page: Page) {
  await page.evaluate(`window.axe ? undefined : void (() => { ${axe.source} })()`);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  const tooWide = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  return [
    ...violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html.slice(0, 120)).join(' | ')}`),
    ...(tooWide ? ['the page scrolls sideways'] : []),
  ];
}

/** Fills in the least that an evacuation order needs. */
export async function composeEvacuation(page: Page, { pickState = false } = {}) {
  await page.getByRole('link', { name: 'Compose', exact: true }).click();
  await field(page, 'Event').selectOption('EVI');
  await field(page, 'Sender').fill('alerts@ema.example');
  await field(page, 'Agency').fill('Example County EMA');
  if (pickState) await card(page, 'Where').getByLabel('State').selectOption('KY');
  await field(page, 'Daviess, KY').check();
  await field(page, 'Headline').fill('Leave the Sample Creek valley now');
  await field(page, 'Description').fill('The dam on Sample Creek may fail.');
  await field(page, 'Instruction').fill('Go to high ground.');
}

/** Ticks the pledge of the open dialog, and presses its button. */
export async function confirm(page: Page, label: string | RegExp) {
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('checkbox').check();
  await button(dialog, label).click();
}
