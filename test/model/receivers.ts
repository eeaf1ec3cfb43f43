// The destinations: one server on loopback, which the real adapters call, and which misbehaves as the seed says.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { parseReferences } from '../../lib/cap/references.ts';
import { SECOND } from '../../lib/cap/time.ts';
import type { Attempt, Destination } from '../../lib/gateway/destination.ts';
import { readAlert } from '../../lib/index.ts';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { startDmOpenSimulator } from '../../local/simulators/dm-open/server.ts';
import type { Simulator } from '../../local/simulators/http.ts';
import { startIpawsSimulator } from '../../local/simulators/ipaws/server.ts';
import type { Invocation, Send } from './history.ts';
import type { DestinationName } from './scenario.ts';
import type { Storm } from './storm.ts';

/** How each fault answers, and whether the destination acts on the message. */
const CONDUCT = {
  'is well': { answer: 'yes', takes: 'now' },
  'is slow': { answer: 'yes', takes: 'now' },
  'is busy': { answer: 'later', takes: 'never' },
  'asks for time': { answer: 'later', takes: 'never' },
  refuses: { answer: 'no', takes: 'never' },
  'cuts the request': { answer: 'cut', takes: 'never' },
  'drops its reply': { answer: 'cut', takes: 'now' },
  hangs: { answer: 'hang', takes: 'never' },
  'takes it and hangs': { answer: 'hang', takes: 'now' },
  'takes it late': { answer: 'hang', takes: 'late' },
} as const;
type Conduct = keyof typeof CONDUCT;
const FAULTS = [...(Object.keys(CONDUCT).slice(1) as Conduct[]), 'is slow', 'is busy', 'is busy'] as const;
const WHEN_DOWN = ['is busy', 'is busy', 'is busy', 'asks for time', 'cuts the request'] as const;
const STATUS = { yes: 204, later: 503, no: 422 };

/** A run has at most one of these. */
const SIMULATORS = { nws: startDmOpenSimulator, fema: startIpawsSimulator };

/** One call of an adapter. The timeline makes one at a time. */
interface Call {
  storm: Storm;
  conduct: Conduct;
  isSend: boolean;
  seen: Pick<Send, 'destination' | 'by' | 'leftAt' | 'endedAt'>;
  giveUp: () => void;
}

export type Receivers = Awaited<ReturnType<typeof startReceivers>>;

export async function startReceivers() {
  let call: Call;
  let simulator: Simulator | undefined;
  let postsTaken = 0;

  async function toSimulator(destination: DestinationName, { url, headers }: IncomingMessage, body: Buffer) {
    simulator ??= await SIMULATORS[destination]({
      now: () => call.storm.timeline.now,
      onPost: () => postsTaken++,
    });
    const passed = ['authorization', 'content-type', 'soapaction'].map((name) => [name, headers[name] ?? '']);
    const reply = await fetch(simulator.url + url, { method: 'POST', headers: passed, body });
    return { status: reply.status, type: reply.headers.get('content-type')!, text: await reply.text() };
  }

  async function receive(request: IncomingMessage, response: ServerResponse) {
    const { storm, seen, isSend, giveUp } = call;
    const { timeline, random, history } = storm;
    const body = await readBody(request);
    const isSoap = seen.destination in SIMULATORS;
    const carriesMessage = !isSoap || /postNWEM|postCAP/.test(body.toString());
    const conduct = isSend && !carriesMessage ? 'is well' : call.conduct;
    const { answer, takes } = CONDUCT[conduct];

    const send = carriesMessage ? sendOf(call, request, body.toString()) : undefined;
    if (send) history.sends.push(send);
    async function take() {
      const before = postsTaken;
      const reply = isSoap ? await toSimulator(seen.destination, request, body) : undefined;
      if (send && (!isSoap || postsTaken > before)) {
        send.takenAt = timeline.now;
        storm.onTaken(send);
        timeline.note(`${seen.destination} TAKES ${send.message.name}, ending [${send.names.map(({ name }) => name)}]`);
      }
      return reply;
    }
    const reply = takes === 'now' ? await take() : undefined;
    if (takes === 'late') timeline.after(seen.endedAt - timeline.now + random.between(1, 20 * SECOND), take);

    if (answer === 'hang') return giveUp();
    if (answer === 'cut') return response.destroy();
    if (send) send.answer = answer;
    if (send && conduct === 'asks for time') {
      send.retryAfterSeconds = random.between(5, 40);
      response.setHeader('retry-after', send.retryAfterSeconds);
    }
    if (reply) response.writeHead(reply.status, { 'content-type': reply.type }).end(reply.text);
    else response.writeHead(STATUS[answer]).end();
  }
  const server = createServer(receive);
  server.keepAliveTimeout = 0;

  /** The real adapter, with each of its calls put on the timeline. */
  function reached(storm: Storm, by: Invocation, destination: Destination): Destination {
    const { timeline, random } = storm;
    const name = destination.name as DestinationName;
    const limit = destination.timeoutSeconds * SECOND;
    const onTimeline = (method: 'send' | 'survey' | 'confirm') => (subject: never, attempt: Attempt) => {
      const isDown = storm.isRaging && storm.history.scenario.down === name;
      const fault = isDown ? random.pick(WHEN_DOWN) : storm.strike('destination', FAULTS);
      // Only a simulator can word one of its service's refusals.
      const conduct = fault === 'refuses' && name in SIMULATORS ? 'is busy' : (fault ?? 'is well');
      const delay = () => (conduct === 'is slow' ? random.between(1, limit / 2 - 100) : storm.latency());
      const leftAt = timeline.now;
      return storm.request(by, delay(), async () => {
        const after = CONDUCT[conduct].answer === 'hang' ? leftAt + limit - timeline.now : delay();
        // A hang costs no real time: the adapter is aborted at once, and its caller hears of it at the time limit.
        const timeLimit = new AbortController();
        const seen = { destination: name, by, leftAt, endedAt: timeline.now + after };
        call = { storm, conduct, isSend: method === 'send', seen, giveUp: () => timeLimit.abort() };
        timeline.note(`${by.label} ${method}: ${name} ${conduct}`);
        const result = await destination[method]!(subject, { ...attempt, signal: timeLimit.signal });
        return { after, reply: () => result };
      });
    };
    const methods = (['send', 'survey', 'confirm'] as const).filter((method) => destination[method]);
    return { ...destination, ...Object.fromEntries(methods.map((method) => [method, onTimeline(method)])) };
  }

  async function forget() {
    await simulator?.close();
    simulator = undefined;
  }
  return { url: await listenOnLoopback(server), reached, forget, close: () => closeServer(server) };
}

/** Reads a request as its destination would. */
function sendOf({ storm, seen }: Call, { headers }: IncomingMessage, body: string): Send {
  const { messages } = storm.history.scenario;
  if (seen.destination in SIMULATORS) {
    const field = (name: string) => new RegExp(`<(?:\\w+:)?${name}(?: [^>]*)?>([^<]+)<`).exec(body)?.[1];
    const referenced = parseReferences(field('references')).map(({ identifier }) => identifier);
    return {
      ...seen,
      answer: 'none',
      message: messages.find(({ name }) => name === field('identifier'))!,
      deliveryId: field('identifier')!,
      cap: { status: field('status')!, note: field('note') },
      names: messages.filter(({ name }) => referenced.includes(name)),
    };
  }
  const { data } = JSON.parse(body);
  const alert = data.cap && readAlert(data.cap).alert;
  return {
    ...seen,
    answer: 'none',
    message: messages.find(({ id }) => id === data.id)!,
    deliveryId: String(headers['webhook-id']),
    cap: alert && { status: alert.status, note: alert.note, picture: alert.info[0]?.resource[0]?.derefUri },
    names: messages.filter(({ id }) => data.replaces.includes(id)),
  };
}
