import type { TestContext } from 'vitest';
import { afterAll, expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../lib/cap/time.ts';
import { keyOf, radio, startRig } from '../support/rig.ts';
import {
  button,
  card,
  closeBrowser,
  composeEvacuation,
  confirm,
  field,
  needChromium,
  openPage,
  shows,
  SLOW,
} from './browser.ts';

afterAll(closeBrowser);

/** An Actual evacuation order, with its review open, on a desk whose clock is an hour slow. */
async function underReview(context: TestContext) {
  needChromium(context);
  const rig = await startRig({ destinations: [radio()] });
  const page = await openPage(`${rig.url}/v1/health`);
  await page.clock.setSystemTime(Date.now() - HOUR);
  await page.goto(`${rig.url}/#key=${keyOf('eoc')}`);
  const posted: (string | null)[] = [];
  page.on('request', (request) => request.url().endsWith('/v1/alerts') && posted.push(request.postData()));
  await composeEvacuation(page, { pickState: true });
  await field(page, 'Status').selectOption('Actual');
  await button(page, 'Review and send').click();
  await page.getByRole('dialog').getByRole('checkbox').check();
  return { rig, page, posted };
}

test("a double click sends one alert, dated by the gateway's clock", SLOW, async (context) => {
  const { rig, page, posted } = await underReview(context);
  await button(page, 'Send to the public').evaluate((element) => [element.click(), element.click()]);
  await card(page, 'Deliveries').waitFor();
  expect(posted).toHaveLength(1);
  const [{ sent, receivedAt }] = (await rig.get('/v1/alerts')).alerts;
  expect(Math.abs(Date.parse(sent) - Date.parse(receivedAt))).toBeLessThan(5 * MINUTE);

  await page.getByRole('link', { name: 'Compose', exact: true }).click();
  expect([await field(page, 'Status').inputValue(), await field(page, 'Headline').inputValue()]).toEqual(['Test', '']);
});

test('a lost request, a reload, a lost reply and their retries send one alert', SLOW, async (context) => {
  const { rig, page, posted } = await underReview(context);
  await page.route('**/v1/alerts', (route) => route.abort(), { times: 1 });
  await confirm(page, 'Send to the public');
  await shows(page.getByRole('main'), 'The gateway does not have it');

  await page.reload();
  await page.route('**/v1/alerts', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, 'Send it again').click();
  await shows(page.getByRole('main'), 'The gateway has it after all');
  await button(page, 'Open it').click();
  await card(page, 'Deliveries').waitFor();

  await rig.drain();
  expect(posted).toEqual([posted[0], posted[0], posted[0]]);
  expect(rig.sent()).toHaveLength(1);
});

test(
  'a draft outlives a reload, and one that the gateway refuses says why and cannot be sent',
  SLOW,
  async (context) => {
    const { page, posted } = await underReview(context);
    await page.reload();
    await shows(page.getByRole('main'), 'This is your unsent draft, with the status Actual');
    await field(page, 'Short phone text').fill('x'.repeat(91));
    await shows(page.getByRole('main'), /91 of 90 characters[^]*Shorten the short phone text/);
    expect(await button(page, 'Review and send').isDisabled()).toBe(true);

    await field(page, 'Short phone text').fill('');
    await field(page, 'Sender').fill('Example, County');
    await button(page, 'Review and send').click();
    await shows(page.getByRole('dialog'), /This cannot be sent[^]*sender/);
    expect(await button(page, 'Send as Actual').isDisabled()).toBe(true);
    expect(posted).toEqual([]);
  },
);
