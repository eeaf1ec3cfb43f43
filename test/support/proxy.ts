// Stands between a real AWS client and its local service, to watch requests and to make some of them fail.
import { createServer } from 'node:http';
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
    close: () => closeServer(server),
  };
  const server = createServer(async (request, response) => {
    const body = await readBody(request);
    const seen = { action: String(request.headers['x-amz-target']).split('.')[1], body: body.toString() };
    proxy.requests.push(seen);
    const fate = await proxy.fate(seen);
    const headers = Object.entries(request.headers).filter(([name]) =>
      /^(x-amz|authorization|content-type)/.test(name),
    );
    const reply =
      fate === 'before'
        ? undefined
        : await fetch(target, { method: 'POST', headers: headers as string[][], body }).catch(() => undefined);
    const text = await reply?.text();
    if (reply && !fate) response.writeHead(reply.status, { 'content-type': 'application/x-amz-json-1.0' }).end(text);
    else response.writeHead(500).end('{"__type":"InternalServerError","message":"made to fail"}');
  });
  server.keepAliveTimeout = 0;
  proxy.url = await listenOnLoopback(server);
  return proxy;
}
