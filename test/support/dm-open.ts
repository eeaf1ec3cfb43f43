// A rig with the DM-OPEN simulator beside it, on the rig's clock, behind a proxy that can watch and spoil calls.
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { readAlert, writeAlert } from '../../lib/index.ts';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { startDmOpenSimulator } from '../../local/simulators/dm-open/server.ts';
import { hook, startRig, type RigOptions } from './rig.ts';

/** `lost`: never reaches the server. `unanswered`: reaches it, and the reply is lost. A function rewrites the reply. */
type Fate = 'lost' | 'unanswered' | ((reply: string) => string) | undefined | void;

interface Options extends RigOptions {
  /** Changes to the `hazcollect` destination `nws`, and to the source `open`. Null leaves it out. */
  nws?: object | null;
  open?: object | null;
}

export type DmOpenRig = Awaited<ReturnType<typeof startDmOpenRig>>;

export async function startDmOpenRig({ nws = {}, open = {}, destinations = [hook()], ...options }: Options = {}) {
  const simulator = await startDmOpenSimulator({ now: () => rig.now() });
  const wire = { calls: [] as string[], fate: (() => undefined) as (method: string) => Fate | Promise<Fate> };
  const proxy = createServer(async (request, response) => {
    const body = await readBody(request);
    const method = /Body[^>]*>\s*<(?:\w+:)?(\w+)/.exec(body.toString())![1];
    wire.calls.push(method);
    const fate = await wire.fate(method);
    const headers = { authorization: request.headers.authorization!, 'content-type': request.headers['content-type']! };
    const forward = () => fetch(simulator.url + request.url, { method: 'POST', headers, body }).catch(() => undefined);
    const reply = fate === 'lost' ? undefined : await forward();
    if (!reply || fate === 'unanswered') return response.destroy();
    const text = await reply.text();
    response.writeHead(reply.status, { 'content-type': reply.headers.get('content-type')! });
    response.end(typeof fate === 'function' ? fate(text) : text);
  });
  const url = `${await listenOnLoopback(proxy)}/axis/services/NWEM`;
  onTestFinished(async () => void (await Promise.all([closeServer(proxy), simulator.close()])));

  const login = { url, cogId: 1737, user: 'demo', password: { env: 'PASSWORD' } };
  const cog = { mode: 'live', timeZone: 'America/Chicago', senderName: 'Example County EMA,Owensboro,KY' };
  const rig = await startRig({
    ...options,
    destinations: [...(nws ? [{ name: 'nws', type: 'hazcollect', ...login, ...cog, ...nws }] : []), ...destinations],
    sources: open ? [{ name: 'open', type: 'dm-open', ...login, ...open }] : [],
    env: { PASSWORD: 'demo', ...options.env },
  });

  async function control(method: string, path: string, body?: string) {
    const response = await fetch(`${simulator.url}/_sim/${path}`, { method, body });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }
  return {
    ...rig,
    wire,
    setState: (state: object) => control('PUT', 'state', JSON.stringify(state)),
    /** What HazCollect has taken, each with its alert read. */
    posts: async () => (await control('GET', 'posts')).map((post) => ({ ...post, alert: readAlert(post.cap).alert })),
    /** Another COG posts each to ours, a moment apart. */
    async neighbourPosts(...alerts: Alert[]) {
      for (const alert of alerts) {
        rig.skip(0.002);
        await control('POST', 'alerts', writeAlert(alert, '1.1').xml);
      }
    },
    source: async () => (await rig.get('/v1/sources')).sources[0],
  };
}
