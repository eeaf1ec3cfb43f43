import { once } from 'node:events';
import { inspect } from 'node:util';
import v8 from 'node:v8';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { anAlert } from '../../support/alerts.ts';
import {
  answered,
  clientOf,
  envelope,
  failure,
  failureOf,
  fault,
  NEVER,
  returning,
  scripted,
  sending,
} from './scripted.ts';

const PONG = returning('ping', 'pong');

describe('HTTP', () => {
  test.each([
    [401, 'login'],
    [403, 'login'],
    [400, 'unavailable'],
    [404, 'unavailable'],
    [429, 'unavailable'],
    [503, 'unavailable'],
    [500, 'no-reply'],
    [502, 'no-reply'],
    [504, 'no-reply'],
  ] as const)('status %i without a fault is %s', async (status, kind) => {
    const client = await answered('<html><p>Sorry</html>', status);
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure(kind, `HTTP ${status}`));
  });

  test('Retry-After is passed on', async () => {
    const client = await answered('', 429, { 'Retry-After': '7' });
    await expect(client.ping(NEVER)).rejects.toMatchObject({ retryAfter: '7' });
  });

  test.each([302, 307])('a %i redirect is not followed', async (status) => {
    const elsewhere = await scripted(sending(PONG));
    const client = await answered('', status, { Location: elsewhere.url });
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('unavailable', 'redirect'));
    expect(elsewhere.requests).toEqual([]);
  });

  test('a proxy in the environment is not used', async ({ onTestFinished }) => {
    const proxy = await scripted(sending('', 502));
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ['http_proxy', 'HTTP_PROXY', 'ALL_PROXY']) vi.stubEnv(name, proxy.url);
    for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
    expect(await (await answered(PONG)).ping(NEVER)).toBe('pong');
    expect(proxy.requests).toEqual([]);
  });

  test('a refused connection is unreachable', async () => {
    const { client, close } = await scripted(sending(PONG));
    await close();
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('unreachable', 'ECONNREFUSED'));
  });

  test('a failed TLS handshake is unreachable', async () => {
    const { url, requests } = await scripted(sending(PONG));
    const client = clientOf(url.replace('http:', 'https:'));
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('unreachable', 'cannot connect'));
    expect(requests).toEqual([]);
  });

  test('a connection cut before the reply is no-reply, and nothing is sent again', async () => {
    const { client, requests } = await scripted((response) => response.destroy());
    await expect(client.postNWEM(anAlert(), 'CDT', [], NEVER)).rejects.toMatchObject(failure('no-reply', 'hang up'));
    expect(requests).toHaveLength(1);
  });

  test('a connection cut inside the reply is no-reply', async () => {
    const { client } = await scripted((response) => response.write(PONG.slice(0, 50), () => response.destroy()));
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('no-reply', 'no whole reply'));
  });

  test('a reply over the limit is too-large, without waiting for its end', async () => {
    const { client } = await scripted((response) => response.write(' '.repeat(2000)), { maxReplyBytes: 1000 });
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('too-large', '1000 bytes'));
  });

  test.each([
    ['elements', '<a/>'.repeat(150_000)],
    ['attributes', '<a b="" c="" d=""/>'.repeat(40_000)],
    ['references', '&#9;'.repeat(400_000)],
    ['characters that XML forbids', '\0'.repeat(600_000)],
  ])('a reply with more %s than there is memory for is too-large, where as much text is read', async (_, dense) => {
    const heap = vi.spyOn(v8, 'getHeapStatistics').mockReturnValue({ heap_size_limit: 40 << 20 } as v8.HeapInfo);
    onTestFinished(() => heap.mockRestore());
    const pinged = async (padding: string) => (await answered(returning('ping', 'pong', padding))).ping(NEVER);
    await expect(pinged(dense)).rejects.toMatchObject(failure('too-large', 'MiB of memory'));
    expect(await pinged(' '.repeat(dense.length))).toBe('pong');
  });
});

describe('the signal', () => {
  test.each([
    ['before', ''],
    ['inside', PONG.slice(0, 50)],
  ])('closes a connection that hangs %s the reply', async (_, start) => {
    const controller = new AbortController();
    let closed: Promise<unknown> | undefined;
    const { client } = await scripted((response) => {
      closed = once(response, 'close');
      if (start) response.write(start);
      setTimeout(() => controller.abort(new Error('time is up')), 30);
    });
    await expect(client.ping(controller.signal)).rejects.toMatchObject(failure('no-reply', 'time is up'));
    await closed;
  });

  test('stops a request from being sent at all', async () => {
    const { client, requests } = await scripted(sending(PONG));
    await expect(client.ping(AbortSignal.abort())).rejects.toMatchObject(failure('unreachable', 'not sent'));
    expect(requests).toEqual([]);
  });

  test('ends the wait for a password', async () => {
    const controller = new AbortController();
    const password = () => new Promise<string>(() => setImmediate(() => controller.abort()));
    const { client } = await scripted(sending(PONG), { password });
    await expect(client.ping(controller.signal)).rejects.toMatchObject(failure('unreachable', 'not sent'));
  });
});

describe('faults', () => {
  test.each([
    ['Server.Unauthenticated', 'Who are you?', 'login'],
    ['Server.userException', 'Invalid password for this COG', 'login'],
    ['Server.userException', 'java.rmi.RemoteException: Duplicate alert', 'duplicate'],
    ['Server', 'The alert was rejected as a duplicate', 'duplicate'],
    ['Client', 'No such operation', 'refused'],
    ['Server.userException', 'COG 1737 is not authorized to post NWEMs', 'refused'],
    ['Server.userException', 'Duplicate geocode 21059', 'refused'],
    ['Server.userException', 'headline "DUPLICATE ALERT. TRY AGAIN" is too long', 'refused'],
    ['Server.userException', 'java.sql.SQLException: no connection', 'server-fault'],
    ['Server.userException', 'java.lang.NullPointerException', 'server-fault'],
    ['Server.generalException', 'Something broke', 'server-fault'],
  ] as const)('%s, %s: %s', async (code, reason, kind) => {
    const client = await answered(fault(code, reason), 500);
    await expect(client.postNWEM(anAlert(), 'CDT', [], NEVER)).rejects.toMatchObject(failure(kind, reason));
  });

  test.each([200, 503])('a fault is a fault under status %i too', async (status) => {
    const client = await answered(fault('Client', 'No'), status);
    await expect(client.postNWEM(anAlert(), 'CDT', [], NEVER)).rejects.toMatchObject({ kind: 'refused' });
  });

  test('a fault of SOAP 1.2 is read', async () => {
    const body =
      '<e:Fault><e:Code><e:Value>e:Sender</e:Value></e:Code><e:Reason><e:Text>No</e:Text></e:Reason></e:Fault>';
    const client = await answered(envelope(body), 400);
    await expect(client.ping(NEVER)).rejects.toMatchObject({ kind: 'refused', message: 'ping: No (fault Sender)' });
  });

  test('a fault that repeats the login does not give it away', async () => {
    const { client, requests } = await scripted(
      (response, request) =>
        sending(fault('Server', `${request.headers.authorization} or s3cr3t`), 500)(response, request),
      { password: async () => 's3cr3t' },
    );
    const shown = inspect(await failureOf(client.ping(NEVER)), { depth: null });
    const token = btoa('1737/demo:s3cr3t');
    expect(requests[0].headers.authorization).toBe(`Basic ${token}`);
    expect(shown).not.toContain('s3cr3t');
    expect(shown).not.toContain(token);
  });
});

describe('a reply that cannot be read is no-reply', () => {
  test.each([
    ['nothing', '', 'empty'],
    ['a cut document', PONG.slice(0, -20), 'not well-formed'],
    ['a web page', '<html><body>Welcome</body></html>', 'not a SOAP Envelope'],
    ['an empty Body', envelope(''), 'Body is missing or empty'],
    ["another method's answer", PONG, 'not postNWEMResponse'],
    ['the request, echoed', envelope('<postNWEM/>'), 'not postNWEMResponse'],
    ['a DOCTYPE', `<!DOCTYPE e [<!ENTITY a "b">]>${envelope('<postNWEMResponse/>')}`, 'DOCTYPE'],
    ['bytes that are not UTF-8', Buffer.from(returning('postNWEM', 'é'), 'latin1'), 'not UTF-8'],
  ])('%s', async (_, body, words) => {
    const client = await answered(body);
    await expect(client.postNWEM(anAlert(), 'CDT', [], NEVER)).rejects.toMatchObject(failure('no-reply', words));
  });
});

describe('nothing is sent', () => {
  test('without a password', async () => {
    const { client, requests } = await scripted(sending(PONG), { password: () => Promise.reject(new Error('unset')) });
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('unreachable', 'password cannot be read: unset'));
    expect(requests).toEqual([]);
  });

  test('of an alert that XML cannot hold', async () => {
    const { client, requests } = await scripted(sending(PONG));
    const post = client.postNWEM(anAlert({ note: 'bell \u0007' }), 'CDT', [], NEVER);
    await expect(post).rejects.toMatchObject(failure('refused', 'U+0007'));
    expect(requests).toEqual([]);
  });
});
