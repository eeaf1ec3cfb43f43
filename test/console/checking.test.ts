import { afterAll, expect, test } from 'vitest';
import { SAMPLE, sampleWith } from '../support/alerts.ts';
import { keyOf, startRig } from '../support/rig.ts';
import { barriersIn, card, closeBrowser, field, needChromium, PHONE, shows, signedIn, SLOW } from './browser.ts';

afterAll(closeBrowser);

test('a pasted, chosen or dropped document has each finding beside its line', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig();
  const page = await signedIn(rig.url, keyOf('eoc'), { viewport: PHONE });
  await page.getByRole('link', { name: 'Check' }).click();
  const findings = card(page, 'Findings');
  const line = (text: string) => findings.getByRole('listitem').filter({ hasText: text });

  await page.getByLabel('Paste CAP XML').fill(sampleWith('>Public<', '>public<'));
  await shows(line('<scope>'), /^10\s+<scope>public<\/scope>\s+repairable .*cap\.value-spelling/);
  await field(page, 'NWEM').check();
  await shows(findings, /CAP\s+usable after repair[^]*NWEM\s+not usable/);
  await shows(line('<event>'), /nwem\.event-name · NWEM/);
  expect(await barriersIn(page)).toEqual([]);

  await field(page, 'NWEM').uncheck();
  const buffer = Buffer.from(sampleWith('Duty desk', 'Café'), 'latin1');
  await page.getByLabel('Or choose a file').setInputFiles({ name: 'latin.xml', mimeType: 'text/xml', buffer });
  await shows(line('<source>'), 'byte 0xE9 is not UTF-8');

  const dataTransfer = await page.evaluateHandle(`(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([${JSON.stringify(SAMPLE)}], 'good.xml'));
    return transfer;
  })()`);
  await card(page, 'Document').dispatchEvent('drop', { dataTransfer });
  await shows(findings, /CAP\s+valid 0 findings/);
  expect((await rig.get('/v1/alerts')).alerts).toEqual([]);
});
