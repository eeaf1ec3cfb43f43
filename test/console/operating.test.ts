import { afterAll, expect, test } from 'vitest';
import { aDistinctAlert } from '../cli/site.ts';
import { aCancel, anAlert, referencing } from '../support/alerts.ts';
import { hook, idOf, keyOf, radio, startRig } from '../support/rig.ts';
import {
  barriersIn,
  button,
  card,
  closeBrowser,
  confirm,
  field,
  needChromium,
  PHONE,
  refresh,
  shows,
  signedIn,
  SLOW,
} from './browser.ts';

afterAll(closeBrowser);

const NEEDS = /^Needs a person/;

test('a held alert comes first, and is released by keyboard, on a phone, after a warning', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert);
  const page = await signedIn(rig.url, keyOf('eoc'), { viewport: PHONE });
  await shows(page.getByRole('main'), /Needs a person \(1\)[^]*radio: held.*lapses at .* C[DS]T[^]*Active alerts/);
  await page.getByRole('img', { name: 'Map of 1 alert' }).waitFor();
  expect(await barriersIn(page)).toEqual([]);

  const dialog = page.getByRole('dialog');
  await button(page, 'Release for radio').press('Enter');
  await shows(dialog, /This reaches the public[^]*Daviess, KY[^]*Radio and television audiences/);
  expect(await button(dialog, 'Release').isDisabled()).toBe(true);
  expect(await barriersIn(page)).toEqual([]);
  for (const key of ['Tab', 'Space', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key, { delay: 20 });
  await shows(page.getByRole('main'), 'Nothing needs a person');

  await rig.drain();
  expect(rig.sent()).toEqual([idOf(alert)]);
  await card(page, 'Active alerts').getByRole('link').click();
  await shows(card(page, 'Deliveries'), /delivered[^]*1 attempt[^]*Released by eoc at/);
});

test('a discarded delivery is not sent, and a refused action says why', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert();
  await rig.relay(alert);
  const page = await signedIn(rig.url, keyOf('eoc'));
  await card(page, NEEDS).getByRole('link').click();
  await button(card(page, 'Deliveries'), 'Discard for radio').click();
  await button(page.getByRole('dialog'), 'Discard').click();
  await shows(card(page, 'Deliveries'), /skipped[^]*Discarded by eoc at/);

  await button(page, 'Retry for radio').click();
  await page.getByRole('dialog').getByRole('checkbox').waitFor();
  rig.skip(2 * 3600);
  await confirm(page, 'Retry');
  await shows(page.getByRole('dialog'), 'Cannot retry: the alert has expired');
  await rig.drain();
  expect(rig.sent()).toEqual([]);
});

test('all that failed at one destination is retried at once, and nothing at another', SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig({ destinations: [radio(), hook()] });
  const [over, ...inForce] = [aDistinctAlert({ lasts: 15 }), aDistinctAlert(), aDistinctAlert(), aDistinctAlert()];
  for (const name of ['radio', 'hook']) rig.receivers.answer(name, 422);
  await rig.relay(over, ...inForce);
  await rig.later(20 * 60);
  rig.receivers.answer('radio', 204);

  const page = await signedIn(rig.url, keyOf('eoc'));
  await button(page, 'Retry all for radio').click();
  await shows(page.getByRole('dialog'), /This reaches the public[^]*Left out, as expired or replaced: 1 alert/);
  await rig.act('discard', inForce[2], 'radio');
  await confirm(page, 'Retry 3 deliveries');
  await shows(page.getByRole('dialog'), /has become skipped since[^]*Queued 2 of 3/);
  await rig.drain();
  const statesAt = (name: string) =>
    Promise.all([over, ...inForce].map(async (each) => (await rig.delivery(each, name)).state));
  expect(await statesAt('radio')).toEqual(['rejected', 'delivered', 'delivered', 'skipped']);
  expect(await statesAt('hook')).toEqual(['rejected', 'rejected', 'rejected', 'rejected']);
});

test("a station's refusal is shown, and a review says when its alert has been cancelled", SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig({ destinations: [radio()] });
  const alert = anAlert();
  const answer = { sender: 'desk@wxyz.example', note: 'Rejected: no audio', references: referencing(alert), info: [] };
  await rig.relay(alert);
  await rig.relay(anAlert({ ...answer, msgType: 'Error' }));
  const page = await signedIn(rig.url, keyOf('eoc'));
  await page.goto(`${rig.url}/#/alerts/${idOf(alert)}`);
  await shows(page.getByRole('main'), 'desk@wxyz.example answered that it did not air this');

  const dialog = page.getByRole('dialog');
  await page.getByRole('link', { name: 'Update this alert' }).click();
  await field(page, 'Expires after').selectOption('120');
  await button(page, 'Review and send').click();
  await dialog.getByRole('checkbox').check();
  await rig.relay(aCancel(alert));
  await refresh(page);
  await shows(dialog, 'not a warning in force. It is cancelled');
  expect(await button(dialog, 'Send to the public').isDisabled()).toBe(true);
});

test('a key is offered only what its roles allow', SLOW, async (context) => {
  needChromium(context);
  const clients = [{ name: 'watcher', roles: ['read'] }];
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })], clients });
  const page = await signedIn(rig.url, keyOf('watcher'));
  await shows(page.getByRole('main'), 'Nothing needs a person');
  await rig.relay(anAlert());
  await refresh(page);
  await card(page, NEEDS).getByRole('link').click();
  await shows(card(page, 'Deliveries'), 'held');
  expect(await page.getByRole('main').innerText()).not.toMatch(/Release|Discard|Update this alert/);
  await page.getByRole('link', { name: 'Compose' }).click();
  await shows(page.getByRole('main'), 'This page needs the role “post”');
});

test("a delivery's history tells its story, and a recipient's Error is red until seen", SLOW, async (context) => {
  needChromium(context);
  const rig = await startRig({ destinations: [radio(), hook({ mode: 'dry-run' })] });
  const alert = anAlert();
  rig.receivers.answer('radio', (response) => response.writeHead(503).end('Back soon'));
  await rig.relay(alert);
  for (let count = 0; count < 21; count++) await rig.later(61);
  rig.receivers.answer('radio', 204);
  await rig.act('retry', alert);
  await rig.drain();
  const answer = { sender: 'desk@wxyz.example', note: 'Rejected: no audio', references: referencing(alert), info: [] };
  await rig.relay(anAlert({ ...answer, msgType: 'Error' }));

  const page = await signedIn(rig.url, keyOf('eoc'), { viewport: PHONE });
  await shows(card(page, NEEDS), /radio: recipient reported an error desk@wxyz.*no audio/);
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.url()));
  await card(page, NEEDS).getByRole('link').click();
  const [row, dryRun] = ['radio', 'hook'].map((name) => card(page, 'Deliveries').getByRole('listitem', { name }));
  await shows(
    row,
    /events are not kept here[^]*\d+ attempts failed HTTP 503, the last at[^]*Back soon[^]*Retried by eoc[^]*Delivered HTTP 204[^]*A recipient reported an error[^]*no audio/,
  );
  expect(asked.filter((url) => url.includes('/deliveries/'))).toEqual([]);
  expect(await page.locator('.badge.good').count()).toBe(0);
  expect(await barriersIn(page)).toEqual([]);

  await button(row, 'Mark as seen for radio').click();
  await button(page.getByRole('dialog'), 'Mark as seen').click();
  await shows(row, /delivered, error seen[^]*A recipient reported an error[^]*Marked as seen by eoc/);
  await dryRun.getByText('What was prepared').click();
  await shows(dryRun, 'The CAP, with the changes marked');
});
