// What an operator sets up round `capgw serve`: a configuration file, its secrets, and a receiver.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import type { Shape } from '../../lib/api/shapes.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { anAlert, anArea, xmlOf, type AlertOptions } from '../support/alerts.ts';
import { scratchFolder, serve } from '../support/process.ts';

export const KEY = 'key-of-the-duty-desk';
const authorization = `Bearer ${KEY}`;

interface Event {
  type: string;
  data: { id: string; header?: string; cap?: string; replaces?: string[] };
}

export type Site = Awaited<ReturnType<typeof aSite>>;

/** Each destination posts to the receiver, at the path of its name. */
export async function aSite(destinations: Record<string, object>) {
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  /** Only what the `standardwebhooks` package has verified. */
  const received: (Event & { destination: string; webhookId: string; at: number })[] = [];
  /** By destination, where it is not 204. */
  const answers = new Map<string, number | 'silence'>();

  const receiver = createServer((request, response) => {
    const destination = request.url!.slice(1);
    const headers = request.headers as Record<string, string>;
    text(request)
      .then((body) => {
        const event = new Webhook(secret).verify(body, headers) as Event;
        received.push({ ...event, destination, webhookId: headers['webhook-id'], at: Date.now() });
        const answer = answers.get(destination) ?? 204;
        if (answer !== 'silence') response.writeHead(answer).end();
      })
      .catch(() => response.writeHead(401).end());
  });
  const receiverUrl = await listenOnLoopback(receiver);

  const folder = scratchFolder();
  const [config, data] = [join(folder, 'gateway.json'), join(folder, 'data')];
  writeFileSync(join(folder, 'hook.secret'), `${secret}\n`);
  writeFileSync(
    config,
    JSON.stringify({
      clients: [{ name: 'desk', key: { env: 'DESK_KEY' }, roles: ['post', 'read', 'operate'], senders: ['*'] }],
      destinations: Object.entries(destinations).map(([name, settings]) => ({
        name,
        url: `${receiverUrl}/${name}`,
        secret: { file: 'hook.secret' },
        ...settings,
      })),
    }),
  );
  const flags = ['--config', config, '--data', data];
  const env = { DESK_KEY: KEY };
  return {
    folder,
    data,
    flags,
    env,
    secret,
    receiverUrl,
    answers,
    received,
    receivedOf: (id: string, destination: string) =>
      received.filter((each) => each.data.id === id && each.destination === destination),
    serve: () => serve(flags, { env }),
    close: () => closeServer(receiver),
  };
}

export const PARTNER_AND_RADIO = {
  partner: { type: 'webhook' },
  radio: { type: 'eas', mode: 'live', stationId: 'WXYZ/FM' },
};

let places = 0;

/** For a place of its own, so that it is no other alert's EAS duplicate. */
export const aDistinctAlert = (options: AlertOptions = {}) =>
  anAlert({ ...options, info: { area: [anArea('021059', String(121000 + places++))], ...options.info } });

export async function post(url: string, alert: Alert | string) {
  const body = typeof alert === 'string' ? alert : xmlOf(alert);
  const response = await fetch(`${url}/v1/alerts`, { method: 'POST', headers: { authorization }, body });
  return { ...((await response.json()) as Shape<'Admission'>), status: response.status };
}

export const get = (url: string, path: string) => fetch(url + path, { headers: { authorization } });

/** The state of each of an alert's deliveries, by destination. */
export async function statesOf(url: string, id: string) {
  const { deliveries } = (await (await get(url, `/v1/alerts/${id}`)).json()) as Shape<'AlertDetail'>;
  return Object.fromEntries(deliveries.map(({ destination, state }) => [destination, state]));
}

/** For `expect.poll`, on a machine that may be busy. */
export const PATIENTLY = { timeout: 30_000, interval: 50 };
