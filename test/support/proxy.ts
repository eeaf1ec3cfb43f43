// Stands between a real AWS client and its local service, to watch requests and to make some of them fail.
import { Agent, createServer, request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';

export interface AwsRequest {
  /** Such as PutItem. */
  action: string;
  body: string;
}

/** `before`: fails without effect. `after`: takes effect, then fails. A promise holds the request until it settles. */
type Fate = 'before' | 'after' | undefined | void;

export async function startProxy(target: string) {
  const proxy = {
    url: '',
    requests: [] as AwsRequest[],
    fate: (() => undefined) as (request: AwsRequest) => Fate | Promise<Fate>,
    mend: () => void (proxy.fate = () => undefined),
    close: () => closeServer(server).finally(() => agent.destroy()),
  };
  const agent = new Agent({ keepAlive: true });

  // Not `fetch`, which costs more than the local service's own work on the request.
  async function pass(received: IncomingHttpHeaders, body: Buffer) {
    const headers = Object.fromEntries(
      Object.entries(received).filter(([name]) => /^(x-amz|authorization|content-type)/.test(name)),
    );
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      httpRequest(target, { method: 'POST', headers, agent }, resolve).on('error', reject).end(body);
    });
    return { status: reply.statusCode!, body: await readBody(reply, Infinity) };
  }

  const server = createServer(async (request, response) => {
    const body = await readBody(request);
    const seen = { action: String(request.headers['x-amz-target']).split('.')[1], body: body.toString() };
    proxy.requests.push(seen);
    const fate = await proxy.fate(seen);
    const reply = fate === 'before' ? undefined : await pass(request.headers, body).catch(() => undefined);
    if (reply && !fate)
      response.writeHead(reply.status, { 'content-type': 'application/x-amz-json-1.0' }).end(reply.body);
    else response.writeHead(500).end('{"__type":"InternalServerError","message":"made to fail"}');
  });
  server.keepAliveTimeout = 0;
  proxy.url = await listenOnLoopback(server);
  return proxy;
}
