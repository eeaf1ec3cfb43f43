import { expect, onTestFinished } from 'vitest';
import type { Alert, Info } from '../../lib/cap/model.ts';
import { instantOf } from '../../lib/cap/time.ts';
import { writeAlert } from '../../lib/index.ts';
import { startDmOpenSimulator, type Post } from '../../local/simulators/dm-open/server.ts';
import { clientOf, NEVER } from '../adapters/dm-open/scripted.ts';
import { anAlert, pair, type AlertOptions } from '../support/alerts.ts';

export const SENT = '2026-04-12T14:05:00-05:00';
export const START = instantOf(SENT);

export const areaOf = (...geocode: ReturnType<typeof pair>[]) => [
  { areaDesc: 'Area', polygon: [], circle: [], geocode },
];
export const cap11 = (alert: Alert) => writeAlert(alert, '1.1').xml;

export function anNwem(info: Partial<Info> = {}, fields: AlertOptions = {}) {
  const conforming = {
    event: 'Immediate Evacuation Warning',
    effective: fields.sent ?? SENT,
    senderName: 'Example County EMA,Owensboro,KY',
    headline: 'LEAVE NOW',
    description: 'A TANK CAR IS LEAKING.',
    instruction: 'GO SOUTH.',
    area: areaOf(pair('fips', '21059')),
  };
  return anAlert({ sent: SENT, ...fields, info: { ...conforming, ...info } });
}

export async function simulator(state: object = {}) {
  const clock = { now: START };
  const announced: Post[] = [];
  const { url, close } = await startDmOpenSimulator({ now: () => clock.now, onPost: (post) => announced.push(post) });
  onTestFinished(close);
  const client = clientOf(url);
  const set = (changes: object | string) =>
    fetch(`${url}/_sim/state`, {
      method: 'PUT',
      body: typeof changes === 'string' ? changes : JSON.stringify(changes),
    });
  expect((await set(state)).status).toBe(200);
  return {
    url,
    clock,
    client,
    announced,
    set,
    post: (alert: Alert) => client.postNWEM(alert, 'CDT', [], NEVER),
    posts: async () => (await (await fetch(`${url}/_sim/posts`)).json()) as Post[],
    inject: (body: string) => fetch(`${url}/_sim/alerts`, { method: 'POST', body }),
    async soap(body: string) {
      const headers = { Authorization: `Basic ${btoa('1737/demo:demo')}` };
      const reply = await fetch(`${url}/axis/services/NWEM`, { method: 'POST', headers, body });
      return { status: reply.status, text: await reply.text() };
    },
  };
}
