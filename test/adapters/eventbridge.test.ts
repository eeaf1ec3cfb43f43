import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { lambdaContext } from '../../local/lambda-context.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { aCancel, anAlert, sampleWith, xmlOf } from '../support/alerts.ts';
import { idOf, startRig, type Rig } from '../support/rig.ts';

const ACCOUNT = '111122223333';
const BUS = 'arn:aws:events:us-west-2:444455556666:event-bus/partners';
const TAKEN = { FailedEntryCount: 0, Entries: [{ EventId: 'event-1' }] };
const failedEntry = (ErrorCode: string) => ({ FailedEntryCount: 1, Entries: [{ ErrorCode, ErrorMessage: 'no' }] });

afterEach(() => vi.unstubAllEnvs());

/** A rig whose destination is a server that speaks PutEvents. A status of 0 cuts the connection. */
async function startBusRig(status = 200, reply: object = TAKEN) {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'local');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'local');
  const entries = [];
  const server = createServer(async (request, response) => {
    const { Entries } = await json(request);
    entries.push({ ...Entries[0], detail: JSON.parse(Entries[0].Detail), signature: request.headers.authorization });
    if (status === 0) response.destroy();
    else response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(reply));
  });
  const endpoint = await listenOnLoopback(server);
  onTestFinished(() => closeServer(server));
  const bus = { name: 'bus', type: 'eventbridge', eventBus: BUS, endpoint, apiUrl: 'https://gateway.example/' };
  return { ...(await startRig({ destinations: [bus] })), entries };
}

const startReceiving = () =>
  startRig({ clients: [{ name: 'state', key: undefined, accounts: [ACCOUNT], senders: ['alerts@ema.example'] }] });
const receive = (rig: Rig, detail: unknown, account = ACCOUNT) =>
  rig.handlers.events({ id: 'e-1', account, detail }, lambdaContext('events', 30));

test("typed events go to the bus's own region, and another gateway admits them", async () => {
  const [rig, other] = [await startBusRig(), await startReceiving()];
  const alert = anAlert({ info: { headline: 'Évacuez' } });
  await rig.relay(alert, aCancel(alert));
  const summary = { status: 'Actual', events: ['EVI'], severities: ['Extreme'] };
  expect(rig.entries).toMatchObject([
    {
      EventBusName: BUS,
      Source: 'cap-gateway',
      DetailType: 'cap.alert',
      detail: { alert, summary, deliveryId: `${idOf(alert)}_bus` },
    },
    {
      DetailType: 'cap.cancel',
      signature: expect.stringContaining('/us-west-2/events/'),
      detail: { replaces: [idOf(alert)] },
    },
  ]);
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', details: { eventId: 'event-1' } });

  for (const { detail } of [...rig.entries, rig.entries[0]]) await receive(other, detail);
  expect(await other.alert(alert)).toMatchObject({ state: 'cancelled', from: 'state', alert });
});

test.for([
  [400_000, ['alert', 'cap'], []],
  [900_000, ['cap'], ['eventbridge.xml-only']],
  [1_100_000, ['href'], ['eventbridge.by-reference']],
] as const)('an alert of %i bytes fits an event as %j', async ([bytes, parts, codes]) => {
  const rig = await startBusRig();
  const alert = anAlert({ info: { description: 'é'.repeat(bytes / 2) } });
  await rig.relay(alert);
  const [{ Detail, detail }] = rig.entries;
  expect(Buffer.byteLength(Detail)).toBeLessThan(1_000_000);
  expect(['alert', 'cap', 'href'].filter((name) => name in detail)).toEqual(parts);
  expect([undefined, `https://gateway.example/v1/alerts/${idOf(alert)}/cap`]).toContain(detail.href);
  expect((await rig.delivery(alert)).changes.map(({ code }) => code)).toEqual(codes);
});

test.for([
  [200, failedEntry('ThrottlingException'), 'failed', 'ThrottlingException'],
  [200, failedEntry('MalformedDetail'), 'rejected', 'MalformedDetail'],
  [200, {}, 'failed', 'no event id'],
  [400, { __type: 'AccessDeniedException', message: 'no policy' }, 'failed', 'no policy'],
  [500, { __type: 'InternalException' }, 'unconfirmed', 'InternalException'],
  [0, {}, 'unconfirmed', 'no answer'],
] as const)('HTTP %i with %j ends as %s', async ([status, reply, state, cause]) => {
  const rig = await startBusRig(status, reply);
  const alert = anAlert();
  await rig.relay(alert);
  await rig.later(3601);
  expect(await rig.delivery(alert)).toMatchObject({ state, reason: expect.stringContaining(cause) });
  expect(rig.entries).toHaveLength(1);
});

test('what is refused on the way in is kept, and shown with its reason', async () => {
  const rig = await startReceiving();
  const alert = anAlert();
  const cap = xmlOf(alert);
  expect((await rig.get('/v1/sources')).sources).toEqual([]);
  expect(await receive(rig, { cap })).toEqual({ outcome: 'accepted', id: idOf(alert) });
  const refused = [
    [{ cap }, '999999999999', 'no client has the account'],
    [null, ACCOUNT, 'no CAP XML'],
    [{ href: 'https://gateway.example/cap' }, ACCOUNT, 'not followed'],
    [{ cap: sampleWith('>Immediate<', '>Soon<', cap) }, ACCOUNT, 'Soon'],
    [{ cap: sampleWith('alerts@', 'mayor@', cap) }, ACCOUNT, 'may not post as'],
    [{ cap: sampleWith('south', 'north', cap) }, ACCOUNT, 'differs at'],
    [{ cap: sampleWith('south', '\ud83d', xmlOf(anAlert())) }, ACCOUNT, 'half of a surrogate pair'],
  ] as const;
  for (const [detail, account] of refused) {
    rig.skip(1);
    await receive(rig, detail, account);
  }
  const [{ name, setAside }] = (await rig.get('/v1/sources')).sources;
  expect(setAside.map(({ detail }) => detail).reverse()).toEqual(
    refused.map(([, , why]) => expect.stringContaining(why)),
  );
  expect((await rig.request('GET', `/v1/sources/${name}/set-aside/${setAside.at(-1).id}`)).bytes.toString()).toBe(cap);
});

test('an event that names no account is set aside', async () => {
  const rig = await startReceiving();
  const reply = await rig.handlers.events(
    { id: 'e-1', detail: { cap: xmlOf(anAlert()) } },
    lambdaContext('events', 30),
  );
  expect(reply).toMatchObject({ outcome: 'set-aside', detail: expect.stringContaining('"unknown"') });
});

test('an event is text, whatever encoding its XML declares', async () => {
  const rig = await startReceiving();
  const alert = anAlert({ info: { headline: 'Évacuez' } });
  await receive(rig, { cap: sampleWith('UTF-8', 'ISO-8859-1', xmlOf(alert)) });
  expect((await rig.alert(alert)).alert).toEqual(alert);
});

test('an event that cannot be stored fails, so that it comes again', async () => {
  const rig = await startReceiving();
  rig.table.fate = () => 'before';
  await expect(receive(rig, { cap: xmlOf(anAlert()) })).rejects.toThrow('made to fail');
});
