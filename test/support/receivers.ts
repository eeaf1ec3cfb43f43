// One listening server for every webhook, EAS and WEA destination of a test, each under its own path.
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';

export const HOOK_SECRET = `whsec_${Buffer.from('a secret for tests, long enough').toString('base64')}`;

/** A status, or whatever the function does with the response. */
type Answer = number | ((response: ServerResponse) => unknown);

export const dropConnection = (response: ServerResponse) => response.destroy();
export const neverAnswer = () => undefined;

export async function startReceivers() {
  const requests: { destination: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const answers = new Map<string, Answer>();
  const server = createServer(async (request, response) => {
    const destination = request.url!.split(/[/?]/)[1];
    requests.push({ destination, headers: request.headers, body: (await readBody(request, Infinity)).toString() });
    const answer = answers.get(destination) ?? 204;
    if (typeof answer === 'number') response.writeHead(answer).end();
    else answer(response);
  });
  const requestsTo = (name: string) => requests.filter(({ destination }) => destination === name);
  return {
    url: await listenOnLoopback(server),
    close: () => closeServer(server),
    answer: (name: string, answer: Answer) => void answers.set(name, answer),
    requestsTo,

    /** What a destination was sent. Throws unless each is signed as `standardwebhooks` would sign it. */
    eventsAt: (name: string) =>
      requestsTo(name).map(({ headers, body }) => {
        // Not `verify`, which also wants the real time, where the gateway's clock may have been moved.
        const time = new Date(Number(headers['webhook-timestamp']) * 1000);
        const signature = new Webhook(HOOK_SECRET).sign(String(headers['webhook-id']), time, body);
        if (headers['webhook-signature'] !== signature) throw new Error(`a request to ${name} is wrongly signed`);
        return JSON.parse(body);
      }),

    /** Resolves when the next request has come, with a function that answers it. Later ones get 204. */
    holdNext: (name: string) =>
      new Promise<(status?: number) => void>((resolve) => {
        answers.set(name, (response) => {
          answers.delete(name);
          resolve((status = 204) => response.writeHead(status).end());
        });
      }),
  };
}
