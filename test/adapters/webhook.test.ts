import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { aCancel, anAlert, anUpdate, xmlOf } from '../support/alerts.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { hook, idOf, keyOf, startRig } from '../support/rig.ts';

test('each kind of message has its type, the alert as JSON, and the XML as it came', async () => {
  const rig = await startRig();
  const alert = anAlert({ info: { headline: '<b>"Go" & 🚒</b> ]]> \u2028' } });
  const update = anUpdate(alert);
  const answers = (['Ack', 'Error'] as const).map((msgType) => aCancel(update, { msgType, note: 'Seen' }));
  const messages = [alert, update, ...answers, aCancel(update)];
  await rig.relay(...messages);

  const events = rig.events();
  expect(events.map(({ type }) => type)).toEqual(['cap.alert', 'cap.update', 'cap.ack', 'cap.error', 'cap.cancel']);
  expect(events.map(({ data }) => data.cap)).toEqual(messages.map(xmlOf));
  expect(events.map(({ data }) => data.alert)).toEqual(
    await Promise.all(messages.map(async (each) => (await rig.alert(each)).alert)),
  );
  expect(events.map(({ data }) => data.replaces.length)).toEqual([0, 1, 0, 0, 2]);
});

test('2xx is delivered, six statuses are rejections, and all else is tried again', async () => {
  const rig = await startRig();
  const statuses = {
    delivered: [200, 202, 204],
    rejected: [400, 409, 410, 413, 415, 422],
    pending: [301, 307, 401, 403, 404, 408, 429, 500, 503],
  };
  for (const [state, list] of Object.entries(statuses)) {
    for (const status of list) {
      const alert = anAlert();
      rig.receivers.answer('hook', (response) => response.writeHead(status, { location: '/elsewhere' }).end());
      await rig.relay(alert);
      expect([status, (await rig.delivery(alert)).state]).toEqual([status, state]);
    }
  }
  expect(rig.receivers.requestsTo('elsewhere')).toEqual([]);
});

test('a 2xx whose body never ends is delivered, and a vast error page is cut short', async () => {
  const rig = await startRig({ destinations: [hook(), hook({ name: 'wordy' })] });
  rig.receivers.answer('hook', (response) => response.writeHead(200).write('and then'));
  rig.receivers.answer('wordy', (response) => response.writeHead(400).end('\x1b[31mno\r\n'.repeat(500_000)));
  const alert = anAlert();
  await rig.relay(alert);
  expect((await rig.delivery(alert, 'hook')).state).toBe('delivered');
  expect((await rig.delivery(alert, 'wordy')).reason).toMatch(/^HTTP 400: \P{Cc}{200,310}$/u);
});

test('with two secrets, a receiver that knows either can verify', async () => {
  const NEXT = `whsec_${Buffer.from('the secret that replaces the first').toString('base64')}`;
  const rig = await startRig({
    destinations: [hook({ secret: [{ env: 'HOOK_SECRET' }, { env: 'NEXT' }] })],
    env: { NEXT },
  });
  await rig.relay(anAlert());
  const [{ body, headers }] = rig.receivers.requestsTo('hook');
  for (const secret of [HOOK_SECRET, NEXT])
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'cap.alert' });
  expect(() => new Webhook(NEXT).verify(`${body} `, headers)).toThrow('No matching signature');
});

test('a secret that cannot be read keeps the delivery waiting, and is named', async () => {
  const rig = await startRig({ destinations: [hook({ secret: { env: 'UNSET' } })] });
  const alert = anAlert();
  await rig.relay(alert);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', reason: expect.stringContaining('UNSET') });
});

test('with format cap and a token, one gateway feeds another', async () => {
  const state = await startRig();
  const feed = {
    url: `${state.url}/v1/alerts`,
    format: 'cap',
    secret: { env: 'HOOK_SECRET' },
    token: { env: 'TOKEN' },
  };
  const county = await startRig({ destinations: [hook(feed)], env: { TOKEN: keyOf('eoc') } });
  const alert = anAlert({ info: { headline: 'Évacuez' } });
  await county.relay(alert);
  await state.drain();
  await county.relay(aCancel(alert));
  await state.drain();

  expect(state.events()).toMatchObject([{ data: { id: idOf(alert), cap: xmlOf(alert) } }, { type: 'cap.cancel' }]);
  expect((await state.alert(alert)).state).toBe('cancelled');
});
