import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { readAlert } from '../../lib/index.ts';
import { corpus, corpusFile, madeCurrent, needData } from '../support/outside.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { hook, radio, startRig } from '../support/rig.ts';

test.for(['ipaws-live/eas_oregon_evi.xml', 'ipaws-archive/ipaws-5ea321f39fc226a7b44b6874.xml'])(
  '%s goes from a POST to a webhook and an EAS receiver, whose library verifies it',
  async (name, context) => {
    needData(context);
    const rig = await startRig({ destinations: [hook(), radio({ stationId: 'WXYZ/FM' })] });
    const xml = madeCurrent(corpusFile(name).toString(), rig.now());
    const { status, body } = await rig.post(xml);
    expect(status).toBe(202);
    await rig.drain();

    const [toHook, toRadio] = ['hook', 'radio'].map((destination) =>
      rig.receivers.requestsTo(destination).map(({ body, headers }) => new Webhook(HOOK_SECRET).verify(body, headers)),
    );
    const { alert } = readAlert(xml);
    expect(toHook).toMatchObject([{ type: 'cap.alert', data: { id: body.id, alert, cap: xml } }]);
    const header = expect.stringMatching(`^ZCZC-...-${alert!.info[0].eventCode[0].value}-.*-WXYZ/FM -$`);
    expect(toRadio).toMatchObject([{ type: 'eas.activate', data: { id: body.id, header } }]);
  },
);

test('every file of the corpus is stored or refused with a cause, and each delivery ends', async (context) => {
  needData(context);
  const everything = { scope: ['Public', 'Restricted', 'Private'] };
  const rig = await startRig({ destinations: [hook({ match: everything }), radio()] });
  for (const { name, bytes } of corpus()) {
    const { status, body } = await rig.post(Buffer.from(madeCurrent(bytes.toString('latin1'), rig.now()), 'latin1'));
    expect([200, 202, 400, 409, 422], `${name}: ${body.detail}`).toContain(status);
  }
  await rig.drain();
  await rig.later(15);

  expect((await rig.get('/v1/alerts?delivery=pending')).alerts).toEqual([]);
  expect(rig.logs.filter(({ level }) => level === 'error')).toEqual([]);
  const forwarded = [...rig.events('hook'), ...rig.events('radio')].flatMap(({ data }) => data.cap ?? []);
  expect(forwarded.length).toBeGreaterThan(corpus().length / 2);
  expect(forwarded.filter((cap) => !readAlert(cap).valid)).toEqual([]);
}, 240_000);
