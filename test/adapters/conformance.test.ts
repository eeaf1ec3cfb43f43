// What every kind of destination must do, through the real handlers and sockets. A kind with no fixture fails here.
import type { IncomingMessage } from 'node:http';
import { describe, expect, test } from 'vitest';
import * as KINDS from '../../lib/adapters/kinds.ts';
import { SHAPES } from '../../lib/api/shapes.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { contentsOf } from '../../console/cap/payload.ts';
import { aCancel, anAlert } from '../support/alerts.ts';
import { startRig } from '../support/rig.ts';
import type { StartFixture } from './conformance/fixture.ts';
import { startWire } from './conformance/wire.ts';

/** Longer than any wait between attempts. */
const NEXT_TRY = 61;
const PROXY_PAGE = { status: 503, contentType: 'text/html', body: '<html><h1>Back soon</h1></html>' };

async function startKind(type: string, settings = {}) {
  const { start }: { start: StartFixture } = await import(`./conformance/${type}.ts`).catch((cause) => {
    throw new Error(`the kind ${type} needs a fixture, test/adapters/conformance/${type}.ts`, { cause });
  });
  const far = await start(() => rig.now());
  const wire = await startWire(far);
  const rig = await startRig({
    destinations: [{ name: 'out', type, mode: 'live', ...far.settings(wire.url), ...settings }],
    env: far.env,
  });
  return {
    rig,
    far,
    wire,
    destination: async () => (await rig.get('/v1/destinations')).destinations[0],
    attempts: async (alert: Alert) => (await rig.delivery(alert)).history.filter(({ event }) => event === 'attempt'),
  };
}

/** As an error page that repeats the request would put it: the address, and the headers that carry a login. */
function echoOf({ url, headers }: IncomingMessage) {
  const basic = /^Basic (.*)/.exec(headers.authorization ?? '')?.[1];
  const logins = Object.entries(headers).filter(([name]) => /token|key|authorization/.test(name));
  const lines = logins.reverse().map(([name, value]) => `${name}:${value}`);
  return ['You sent', url, basic && Buffer.from(basic, 'base64').toString(), ...lines].join('\n');
}

describe.for(Object.keys(KINDS))('%s', (type) => {
  test('delivers an alert once', async () => {
    const { rig, far, attempts, destination } = await startKind(type);
    const alert = anAlert();
    await rig.relay(alert);
    await rig.later(NEXT_TRY);
    expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', attempts: 1, needsPerson: false });
    expect(await attempts(alert)).toMatchObject([{ state: 'delivered' }]);
    expect(await far.taken()).toMatchObject([{ isCancel: false }]);
    expect((await destination()).health).toBe('ok');
  });

  test('declares capabilities that agree with what it does', async () => {
    const { rig, destination } = await startKind(type);
    const alert = anAlert();
    await rig.relay(alert);
    await rig.check();
    const { reachesPublic, channels, payloadView, hasDirectory } = SHAPES.Capabilities.parse(
      (await destination()).capabilities,
    );
    if (!reachesPublic) expect(channels).toEqual([]);
    expect((await rig.request('GET', '/v1/destinations/out/directory')).status).toBe(hasDirectory ? 200 : 404);
    const shown = { CAP: 'cap', EAS: 'header', WEA: 'texts', NWEM: 'nwem' }[payloadView.form];
    expect(contentsOf((await rig.delivery(alert)).payload, payloadView)[shown]?.length).toBeGreaterThan(0);
  });

  test("a refusal is final, gives the far end's words, and needs a person", async () => {
    const { rig, far, wire, attempts } = await startKind(type);
    const [alert, refusal] = [anAlert(), far.refusal('Not in this county')];
    wire.onSend = () => refusal;
    await rig.relay(alert);
    await rig.later(NEXT_TRY);
    const reason = expect.stringContaining('Not in this county');
    expect(await rig.delivery(alert)).toMatchObject({ state: 'rejected', reason, needsPerson: true });
    expect(await attempts(alert)).toMatchObject([{ state: 'rejected', reason }]);
    expect(wire.sends).toBe(1);
  });

  test("a passing trouble is tried again, whether the far end reports it or a proxy's page does", async () => {
    const { rig, far, wire, attempts, destination } = await startKind(type);
    const [alert, trouble] = [anAlert(), far.trouble('The disk is full')];
    wire.onSend = () => trouble;
    await rig.relay(alert);
    expect(await destination()).toMatchObject({
      health: 'failing',
      lastError: expect.stringContaining('disk is full'),
    });
    wire.onSend = () => PROXY_PAGE;
    await rig.later(NEXT_TRY);
    wire.onSend = () => 'pass';
    await rig.later(NEXT_TRY);
    expect(await attempts(alert)).toMatchObject([{ state: 'pending' }, { state: 'pending' }, { state: 'delivered' }]);
    expect(await far.taken()).toHaveLength(1);
  });

  test("each attempt's history has the HTTP status of its reply", async () => {
    const { rig, far, wire, attempts } = await startKind(type);
    const [taken, refused] = [anAlert(), anAlert({ lasts: 120 })];
    const replies = [far.trouble('Not now'), PROXY_PAGE, 'pass' as const, far.refusal('Not here')];
    wire.onSend = () => replies[wire.sends - 1];
    await rig.relay(taken);
    await rig.later(NEXT_TRY);
    await rig.later(NEXT_TRY);
    await rig.relay(refused);
    expect([...(await attempts(taken)), ...(await attempts(refused))].map(({ status }) => status)).toEqual(
      replies.map((reply) => (reply === 'pass' ? far.takenStatus : reply.status)),
    );
  });

  test('a far end that is not listening has surely not had the alert', async () => {
    const { rig, wire } = await startKind(type);
    await wire.close();
    const alert = anAlert();
    await rig.relay(alert);
    expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', mayHaveArrived: false });
    await rig.later(3601);
    expect(await rig.delivery(alert)).toMatchObject({
      state: 'failed',
      reason: expect.stringContaining('ECONNREFUSED'),
    });
  });

  test('at the time limit it drops the connection, and the alert goes at the next attempt', async () => {
    const { rig, far, wire, attempts } = await startKind(type, { timeoutSeconds: 3 });
    // An adapter loads its client when first used, which on a busy machine could use up the time limit.
    await rig.check();
    const alert = anAlert();
    wire.onSend = () => 'hang';
    await rig.relay(alert);
    expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', mayHaveArrived: true });
    expect((await attempts(alert)).map(({ status }) => status)).toEqual([undefined]);
    await expect.poll(() => [wire.sends, wire.hanging], { timeout: 10_000 }).toEqual([1, 0]);

    wire.onSend = () => 'pass';
    await rig.later(NEXT_TRY);
    expect((await rig.delivery(alert)).state).toBe('delivered');
    expect(await far.taken()).toHaveLength(1);
  });

  test('after a lost reply it ends as delivered, and the far end can tell a repeat', async () => {
    const { rig, far, wire, destination } = await startKind(type);
    const alert = anAlert();
    wire.onSend = () => 'lose-reply';
    await rig.relay(alert);
    expect(await rig.delivery(alert)).toMatchObject({ state: 'pending', mayHaveArrived: true });

    wire.onSend = () => 'pass';
    await rig.later(NEXT_TRY);
    expect((await rig.delivery(alert)).state).toBe('delivered');
    const keys = (await far.taken()).map(({ key }) => key);
    expect(keys).toEqual(Array((await destination()).capabilities.refusesRepeats ? 1 : 2).fill(keys[0]));
  });

  test.for(['pass', 'lose-reply'] as const)('a Cancel follows a warning whose fate was: %s', async (fate) => {
    const { rig, far, wire } = await startKind(type);
    const alert = anAlert();
    const cancel = aCancel(alert);
    wire.onSend = () => fate;
    await rig.relay(alert);
    wire.onSend = () => 'pass';
    await rig.relay(cancel);
    await rig.later(NEXT_TRY);
    expect((await rig.delivery(cancel)).state).toBe('delivered');
    const taken = await far.taken();
    expect(taken.map(({ isCancel }) => isCancel)).toEqual([false, true]);
    expect(taken[0].key).not.toBe(taken[1].key);
  });

  test.for(['refusal', 'trouble'] as const)('a %s that repeats the request gives no secret away', async (answer) => {
    const { rig, far, wire, destination } = await startKind(type);
    const [first, second] = [anAlert(), anAlert({ lasts: 120 })];
    const echoes: string[] = [];
    const echo = (request: IncomingMessage) => far[answer](echoes[echoes.push(echoOf(request)) - 1]);
    wire.onSend = echo;
    await rig.relay(first);
    const afterSend = await destination();
    wire.onQuestion = echo;
    await rig.relay(second);
    await rig.check();

    const deliveries = [await rig.delivery(first), await rig.delivery(second)];
    expect(deliveries.map(({ reason }) => reason)).toEqual(Array(2).fill(expect.stringContaining('You sent')));
    expect(far.secrets.filter((secret) => echoes[0].includes(secret))).not.toEqual([]);
    const shown = JSON.stringify([deliveries, afterSend, await destination(), rig.logs, await rig.items()]);
    expect(far.secrets.filter((secret) => shown.includes(secret))).toEqual([]);
  });
});
