import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { aCancel, anAlert, anUpdate, sampleWith, xmlOf } from '../support/alerts.ts';
import { hook, idOf, keyOf, startRig, type Rig } from '../support/rig.ts';

test.for([
  ['know each other by name', 'peer', [202, 202, 202, 202]],
  ['do not know that they are a loop', 'onward', [202, 200, 202, 200, 202, 200, 202, 200]],
] as const)('two gateways that feed each other, and %s, deliver each alert once', async ([, name, statuses]) => {
  // Each must be given the other's address before either has one.
  const answers: number[] = [];
  const exchange = createServer(async (request, response) => {
    const { authorization, 'content-type': type } = request.headers;
    const init = { method: 'POST', headers: { authorization, 'content-type': type }, body: await readBody(request) };
    const reply = await fetch(`${rigs[Number(request.url!.slice(1))].url}/v1/alerts`, init as RequestInit);
    answers.push(reply.status);
    response.writeHead(reply.status).end(await reply.text());
  });
  const url = await listenOnLoopback(exchange);
  onTestFinished(() => closeServer(exchange));
  const rigs: Rig[] = await Promise.all(
    [1, 0].map((other) => {
      const peer = hook({
        name,
        url: `${url}/${other}`,
        format: 'cap',
        secret: { env: 'HOOK_SECRET' },
        token: { env: 'TOKEN' },
      });
      return startRig({ clients: [{ name: 'peer' }], destinations: [hook(), peer], env: { TOKEN: keyOf('peer') } });
    }),
  );
  const [east, west] = rigs;
  const [alert, repaired] = [anAlert(), anAlert()];
  const update = anUpdate(alert);
  const cancel = aCancel(update);
  const posts = [
    [east, alert],
    [west, update],
    [east, cancel],
    [west, sampleWith('<scope>Public', '<scope>public', xmlOf(repaired))],
  ] as const;
  for (const [rig, body] of posts) {
    expect((await rig.post(body)).status).toBe(202);
    for (const each of [east, west, east]) await each.drain();
  }
  for (const rig of [east, west, east]) await rig.later(120);

  expect(answers).toEqual(statuses);
  for (const rig of rigs) {
    expect(rig.sent()).toEqual([alert, update, cancel, repaired].map(idOf));
    expect((await rig.get('/v1/alerts?delivery=pending')).alerts).toEqual([]);
    expect((await rig.alert(update)).state).toBe('cancelled');
  }
});
