// Composing, against the demo as a user starts it.
import type { Page } from 'playwright-core';
import { afterAll, afterEach, expect, test } from 'vitest';
import { cleanUp, scratchFolder, serve } from '../support/process.ts';
import {
  barriersIn,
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

afterEach(cleanUp);
afterAll(closeBrowser);

async function reviewAndSend(page: Page) {
  await button(page, 'Review and send').click();
  await confirm(page, 'Send to the public');
  await shows(card(page, 'Deliveries'), '5 of 5 delivered');
}

test('an evacuation order is composed, confirmed, delivered, updated and cancelled', SLOW, async (context) => {
  needChromium(context);
  const demo = await serve([], { cwd: scratchFolder() });
  const [signInLink] = await demo.printed(/http:\S+#key=\S+(?=\n)/);
  const page = await openPage(signInLink);
  await shows(card(page, 'Active alerts'), 'Leave the Sample Street rail yard area now');
  expect(page.url()).not.toContain('key');

  await composeEvacuation(page);
  expect(await field(page, 'Status').inputValue()).toBe('Test');
  expect(await page.getByRole('group', { name: 'Counties' }).getByRole('checkbox').count()).toBe(120);
  await page.locator('[data-place="021047"]').click();
  expect(await field(page, 'Christian, KY').isChecked()).toBe(true);
  await field(page, 'Example State EOC (1000)').check();
  await shows(card(page, 'Words'), /33 of 160 characters[^]*11 of 160 words/);
  const preview = card(page, 'Preview');
  await shows(preview, /KYC047-059-[^]*THIS IS A TEST MESSAGE[^]*GO TO HIGH GROUND[^]*Also posted to COG 1000/);
  await shows(preview, /If it were Actual, it would read:\s+ZCZC-CIV-EVI-021059-021047\+0100-/);
  await shows(preview, /Imminent Threat\s+Evacuation Immediate .*Go to high ground/);
  expect(await barriersIn(page)).toEqual([]);

  const dialog = page.getByRole('dialog');
  const review = async (status: string, words: RegExp) => {
    await field(page, 'Status').selectOption(status);
    await button(page, 'Review and send').click();
    await shows(dialog, words);
  };
  await review('Test', /No channel will broadcast this[^]*Send as Test/);
  await page.keyboard.press('Escape');
  await review('Exercise', /This reaches the public\. It is broadcast even though its status is Exercise/);
  await button(dialog, 'Go back').click();
  await review('Actual', /This reaches the public[^]*Daviess, KY; Christian, KY[^]*Mobile phones in the area/);
  expect(await button(dialog, 'Send to the public').isDisabled()).toBe(true);
  expect(await barriersIn(page)).toEqual([]);
  await confirm(page, 'Send to the public');

  await shows(card(page, 'Deliveries'), '5 of 5 delivered');
  await demo.printed(/radio received eas\.activate, correctly signed\n +ZCZC-CIV-EVI-021059-021047\+0100-/);
  await demo.printed(/phones received wea\.broadcast, correctly signed\n.*\n.*Go to high ground/);
  await demo.printed(/KYC047-059-[^]*GO TO HIGH GROUND/);
  await demo.printed(/ipaws received [\dA-F]{16}, .*\n +It would go out on: NWEM, EAS, CMAS, PUBLIC/);
  const hazcollect = page.getByRole('listitem', { name: 'hazcollect' });
  await hazcollect.getByText('What was sent').click();
  await hazcollect.getByText('The CAP, with the changes marked').click();
  await shows(hazcollect, 'Also posted to COG 1000');
  expect(await hazcollect.locator('del', { hasText: '<instruction>' }).innerText()).toContain('Go to high ground.');
  expect(await hazcollect.locator('ins', { hasText: '<instruction>' }).innerText()).toContain('GO TO HIGH GROUND.');
  expect(await barriersIn(page)).toEqual([]);

  await page.getByRole('link', { name: 'Update this alert' }).click();
  await shows(page.getByRole('main'), 'This replaces');
  expect(await field(page, 'Instruction').inputValue()).toBe('Go to high ground.');
  await field(page, 'Instruction').fill('Go to Example High School.');
  await field(page, 'Expires after').selectOption({ label: '2 hours' });
  await reviewAndSend(page);
  await demo.printed(/phones received wea\.broadcast, correctly signed\n.*\n.*Go to Example High School.*\n +ends /);

  await page.getByRole('link', { name: 'Compose', exact: true }).click();
  await field(page, 'Message type').selectOption('Cancel');
  await card(page, 'Which alert?').getByRole('link', { name: 'Immediate Evacuation Warning' }).click();
  await field(page, 'Reason').fill('The dam has held.');
  await reviewAndSend(page);
  await shows(card(page, 'Timeline'), /Alert (SUPERSEDED|CANCELLED)[^]*Update CANCELLED[^]*Cancel \(this one\)/);
  for (const received of [/radio received eas\.cancel/, /phones received wea\.cancel/, /THE DAM HAS HELD/])
    await demo.printed(received);

  const { stdout, stderr } = await demo.stop();
  // The demo's own order, and our three.
  expect(stdout.match(/hazcollect received/g)).toHaveLength(4);
  expect(stderr).toBe('');
});
