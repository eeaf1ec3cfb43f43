import { afterEach, expect, test } from 'vitest';
import { anAlert, referencing } from '../support/alerts.ts';
import { startDmOpenRig } from '../support/dm-open.ts';
import { atom, entry, startFeedRig } from '../support/feeds.ts';
import { capgw, cleanUp } from '../support/process.ts';
import { idOf, keyOf, radio, startRig } from '../support/rig.ts';

afterEach(cleanUp);

const statusOf = async ({ url }: { url: string }) =>
  (await capgw(['status', '--url', url, '--key', keyOf('eoc')])).stdout;

test('it says which source was never polled, and which destination never checked', async () => {
  const status = await statusOf(await startDmOpenRig());
  expect(status).toMatch(/open +dm-open +failing .*polling has stalled: no poll has begun/);
  expect(status).toMatch(/nws +hazcollect .* not checked yet/);
});

test("a check's problem is shown once, and stays after a send has succeeded", async () => {
  const rig = await startDmOpenRig();
  await rig.setState({ authorized: false });
  await rig.check();
  expect((await statusOf(rig)).match(/may not post NWEMs/g)).toHaveLength(1);

  await rig.setState({ authorized: true });
  rig.skip(120);
  await rig.relay(anAlert());
  expect(await statusOf(rig)).toMatch(/nws +hazcollect +live +ok .* checked 20[^]*nws +problem: .*may not post NWEMs/);
});

test('a set-aside document needs a person, however old, until capgw seen marks it', async () => {
  const rig = await startFeedRig();
  rig.serve(atom(entry('no-link', '')));
  await rig.poll();
  rig.skip(3 * 86_400);
  const [{ id }] = (await rig.source()).setAside;
  expect(await statusOf(rig)).toMatch(new RegExp(`^Needs a person\n +${id} +news +set aside +\\S`));

  const marked = await capgw(['seen', 'news', 'unknown', id, '--url', rig.url, '--key', keyOf('eoc')]);
  expect(marked).toMatchObject({ code: 1, stdout: expect.stringContaining('seen by eoc') });
  expect(marked.stderr).toContain('nothing was set aside as "unknown"');
  expect(await statusOf(rig)).toMatch(/^Needs a person\n +none\n[^]*Set aside\n +news .* seen by eoc/);
});

test("an alert's status has each delivery's history, and a recipient's Error does not pass for all well", async () => {
  const rig = await startRig({ destinations: [radio({ mode: 'approve' })] });
  const alert = anAlert({ lasts: 240 });
  const statusOfAlert = async () =>
    (await capgw(['status', idOf(alert), '--url', rig.url, '--key', keyOf('eoc')])).stdout;
  await rig.relay(alert);
  rig.receivers.answer('radio', (response) => response.writeHead(503).end('Back soon'));
  await rig.act('release', alert);
  await rig.drain();
  expect((await statusOfAlert()).split('\n').slice(-4, -1)).toEqual([
    expect.stringMatching(/^ +20\S+Z +hold +held +waiting for an operator.* \[approval\]$/),
    expect.stringMatching(/^ +20\S+Z +release by eoc +pending /),
    expect.stringMatching(/^ +20\S+Z +attempt +pending +HTTP 503, \d+ ms +.*Back soon \[attempt-failed\]$/),
  ]);

  for (let count = 0; count < 25; count++) await rig.later(61);
  rig.receivers.answer('radio', 204);
  await rig.later(61);
  const answer = { sender: 'desk@wxyz.example', note: 'Rejected: no audio', references: referencing(alert), info: [] };
  await rig.relay(anAlert({ ...answer, msgType: 'Error' }));
  const [status, { historyOmitted }] = [await statusOfAlert(), await rig.delivery(alert)];
  expect(status).toMatch(/radio +delivered \(needs a person\) .*no audio/);
  expect(status).toContain(`... ${historyOmitted} more, not kept`);
  expect(status.match(/release by eoc/g)).toHaveLength(1);
  expect(status).toMatch(/attempt +delivered +HTTP 204.*\n.* flag +delivered .*\[recipient-error\]\n$/);
  expect(await statusOf(rig)).toMatch(
    /^Needs a person\n.* radio +delivered .*no audio[^]*radio delivered \(needs a person\)/,
  );
});
