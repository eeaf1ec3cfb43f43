import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pollHandler } from '../functions/poll.ts';
import { jsonLog, wireGateway } from '../functions/wiring.ts';
import { parseConfig } from '../lib/config/schema.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import { fileBlobs } from '../lib/store/file-blobs.ts';
import { lambdaContext } from '../local/lambda-context.ts';
import { closeServer, listenOnLoopback } from '../local/loopback.ts';
import { startQueues, startTable, TABLE_NAME } from '../local/services.ts';
import type { Benchmark } from './benchmark.ts';

const ENTRIES = 1000;
const ROUNDS = 9;
const REQUEST_STARTS = 'http.server.request.start';
const SAMPLE = readFileSync(new URL('../events/evacuation.xml', import.meta.url), 'utf8');

const SERVERS = ['an ETag', 'no ETag', 'no ETag, and a new time in every reply'] as const;

function indexOf(updated: number): string {
  const summary = 'Leave now by the roads that lead south. '.repeat(20);
  const entries = Array.from(
    { length: ENTRIES },
    (_, id) =>
      `<entry><id>urn:example:${id}</id><title>Evacuation</title><link href="/cap/${id}"/><summary>${summary}</summary></entry>`,
  );
  return `<feed xmlns="http://www.w3.org/2005/Atom"><updated>${new Date(updated).toISOString()}</updated>${entries.join('\n')}</feed>`;
}

/** Of the servers in this process: the table's, and the feed's. */
async function measure(step: () => Promise<unknown>): Promise<{ table: number; alerts: number; time: number }> {
  const counts = { table: 0, alerts: 0 };
  const count = (message: unknown): void => {
    const { headers, url } = (message as { request: IncomingMessage }).request;
    if (String(headers['x-amz-target']).startsWith('DynamoDB')) counts.table++;
    if (url?.startsWith('/cap/')) counts.alerts++;
  };
  subscribe(REQUEST_STARTS, count);
  const start = performance.now();
  await step();
  unsubscribe(REQUEST_STARTS, count);
  return { ...counts, time: performance.now() - start };
}

export const benchmark: Benchmark = {
  title: `poll an unchanged feed of ${ENTRIES.toLocaleString('en-US')} entries again`,
  async run() {
    let gives: (typeof SERVERS)[number] = 'an ETag';
    let replies = 0;
    const index = indexOf(0);
    const site = createServer(({ url = '', headers }, response) => {
      if (url.startsWith('/cap/')) response.end(SAMPLE.replace('</identifier>', `-${url.slice(5)}$&`));
      else if (gives !== 'an ETag') response.end(gives === 'no ETag' ? index : indexOf(++replies));
      else if (headers['if-none-match'] === '"1"') response.writeHead(304).end();
      else response.writeHead(200, { etag: '"1"' }).end(index);
    });
    const [url, table, queues, folder] = await Promise.all([
      listenOnLoopback(site),
      startTable(),
      startQueues([]),
      mkdtemp(join(tmpdir(), 'capgw-bench-')),
    ]);
    const clients = [{ name: 'unused', key: { env: 'UNUSED' }, roles: ['read'] }];
    const gateway = await wireGateway({
      config: parseConfig({ clients, destinations: [], sources: [{ name: 'news', type: 'feed', url }] }),
      readSecret: machineSecrets({}, folder),
      store: { table: { name: TABLE_NAME, aws: table.aws }, queues, blobs: fileBlobs(folder) },
      log: jsonLog('silent'),
    });
    const poll = async (expected: number): Promise<void> => {
      const { poll: intake } = await pollHandler(gateway)({ source: 'news' }, lambdaContext('poll', 900));
      if (intake?.accepted !== expected)
        throw new Error(`the poll did not accept ${expected}: ${JSON.stringify(intake)}`);
    };
    const line = (name: string, { alerts, table: requests, time }: Awaited<ReturnType<typeof measure>>): string =>
      `${name.padEnd(52)}${alerts} alerts fetched, ${requests} table requests, ${Math.round(time)} ms`;

    try {
      const lines = [
        `an index of ${Math.round(index.length / 1024)} KB on loopback, and a table in memory; medians of ${ROUNDS} later polls`,
        line('first poll', await measure(() => poll(ENTRIES))),
      ];
      for (gives of SERVERS) {
        const rounds = [];
        for (let round = 0; round < ROUNDS; round++) rounds.push(await measure(() => poll(0)));
        const time = rounds.map((each) => each.time).sort((a, b) => a - b)[ROUNDS >> 1] ?? NaN;
        const most = {
          alerts: Math.max(...rounds.map((each) => each.alerts)),
          table: Math.max(...rounds.map((each) => each.table)),
        };
        lines.push(line(`again, with ${gives}`, { ...most, time }));
      }
      if ((await gateway.store.sources.read('news'))?.lastError !== undefined) throw new Error('a poll failed');
      return [...lines, 'the target is no alert fetched again, and a handful of table requests'];
    } finally {
      gateway.store.close();
      await Promise.all([closeServer(site), table.stop(), queues.stop(), rm(folder, { recursive: true })]);
    }
  },
};
