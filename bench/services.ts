// The local table and queues in a process of their own, since on AWS they take none of a function's time.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AwsSettings } from '../lib/store/aws.ts';

export interface Services {
  table: { aws: AwsSettings };
  queues: { aws: AwsSettings; urls: Map<string, string> };
  stop(): Promise<unknown>;
}

interface Started {
  table: AwsSettings;
  queues: AwsSettings;
  urls: [string, string][];
}

export async function startServices(tableFolder: string, destinations: readonly string[]): Promise<Services> {
  const child = fork(new URL('services-child.ts', import.meta.url), [tableFolder, ...destinations]);
  const exited = once(child, 'exit');
  const failed = exited.then(() => Promise.reject(new Error('the local services did not start')));
  const [{ table, queues, urls }] = (await Promise.race([once(child, 'message'), failed])) as [Started];
  return {
    table: { aws: table },
    queues: { aws: queues, urls: new Map(urls) },
    stop() {
      child.disconnect();
      return exited;
    },
  };
}
