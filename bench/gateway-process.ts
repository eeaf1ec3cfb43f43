// Starts gateway-child.js, with every kind of destination and source, and asks it what each job has cost.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { closeServer, listenOnLoopback } from '../local/loopback.ts';
import { makeCogCredentials } from '../local/self-signed.ts';
import { startQueues, startTable, TABLE_NAME } from '../local/services.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

export const HEAP_MB = 256;
const [KEY, IPAWS_COG] = ['bench', 120001];

export interface Usage {
  cpuMilliseconds: number;
  /** On the JavaScript heap, whether or not it was freed again. */
  allocatedBytes: number;
  /** Resident, since the process began. */
  peakBytes: number;
}

export interface GatewayProcess {
  /** A POST, or without a body a GET. Gives the status and the reply, as `202 {...}`. */
  request(path: string, body?: string): Promise<string>;
  /** Gives the handler's result as JSON. */
  run(handler: 'poll' | 'check', name: string): Promise<string>;
  measure(job: () => Promise<string>): Promise<Usage & { milliseconds: number; said: string }>;
}

/** Lends a new process to a job. */
export type InProcess = <Result>(job: (gateway: GatewayProcess) => Promise<Result>) => Promise<Result>;

function settingsFor(url: string): { destinations: { name: string }[] } & Record<string, unknown> {
  const live = { mode: 'live', url };
  const [secret, timeZone] = [{ env: 'SECRET' }, 'America/Chicago'];
  const login = { url, cogId: 1737, user: 'demo', password: { env: 'KEY' } };
  const signer = {
    cogId: IPAWS_COG,
    user: 'demo',
    certificate: { env: 'certificate' },
    privateKey: { env: 'privateKey' },
  };
  const destinations = [
    { type: 'webhook', url, secret },
    { type: 'eas', ...live, secret },
    { type: 'wea', ...live, secret, timeZone },
    { type: 'hazcollect', ...live, ...login, timeZone, senderName: 'Example County EMA,Owensboro,KY' },
    { type: 'ipaws', ...live, ...signer },
    { type: 'eventbridge', eventBus: 'alerts', region: 'us-east-1', endpoint: url },
  ];
  return {
    clients: [{ name: 'bench', key: { env: 'KEY' }, roles: ['post', 'read'], senders: ['*'] }],
    destinations: destinations.map((each) => ({ name: each.type, ...each })),
    sources: [
      { name: 'feed', type: 'feed', url },
      { name: 'dm-open', type: 'dm-open', ...login },
    ],
  };
}

/** The table and queues stay in this process. `outside` answers for every destination and source. */
export async function withGateways<Result>(
  job: (inProcess: InProcess) => Promise<Result>,
  outside: RequestListener = (_, response) => response.writeHead(404).end(),
): Promise<Result> {
  const server = createServer(outside);
  const settings = settingsFor(await listenOnLoopback(server));
  const secrets = { KEY, SECRET: Buffer.alloc(32).toString('base64'), ...(await makeCogCredentials(IPAWS_COG)) };
  const folder = await mkdtemp(join(tmpdir(), 'capgw-bench-'));
  const [table, queues] = await Promise.all([startTable(), startQueues(settings.destinations.map(({ name }) => name))]);
  const store = { table: { name: TABLE_NAME, aws: table.aws }, queues: { urls: queues.urls, aws: queues.aws }, folder };
  try {
    return await job((inner) => inChild({ settings, secrets, ...store }, inner));
  } finally {
    await Promise.all([closeServer(server), table.stop(), queues.stop(), rm(folder, { recursive: true })]);
  }
}

async function inChild<Result>(setUp: object, job: (gateway: GatewayProcess) => Promise<Result>): Promise<Result> {
  const child = fork(new URL('gateway-child.js', import.meta.url), {
    execArgv: [`--max-old-space-size=${HEAP_MB}`],
    env: { ...process.env, AWS_ACCESS_KEY_ID: 'local', AWS_SECRET_ACCESS_KEY: 'local' },
    serialization: 'advanced',
  });
  const exited = once(child, 'exit');
  async function ask<Answer>(message: object): Promise<Answer> {
    child.send(message);
    const died = exited.then(() => Promise.reject(new Error("the gateway's process died")));
    return ((await Promise.race([once(child, 'message'), died])) as [Answer])[0];
  }
  try {
    const url = await ask<string>(setUp);
    return await job({
      async request(path, body) {
        const headers = { authorization: `Bearer ${KEY}`, connection: 'close' };
        const response = await fetch(url + path, { method: body ? 'POST' : 'GET', body, headers });
        return `${response.status} ${await response.text()}`;
      },
      run: async (handler, name) => JSON.stringify(await ask([handler, name])),
      async measure(measured) {
        await ask(['mark']);
        const start = performance.now();
        const said = await measured();
        const milliseconds = performance.now() - start;
        return { said, milliseconds, ...(await ask<Usage>(['usage'])) };
      },
    });
  } finally {
    child.kill();
    await exited;
  }
}
