// The local table and queues in a process of their own, since on AWS they take none of a function's time.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AwsSettings } from '../lib/store/aws.ts';

export interface Services {
  table: { aws: AwsSettings };
  queues: { aws: AwsSettings; urls: Map<string, string>; urgentUrls: Map<string, string> };
  stop(): Promise<unknown>;
}

export async function startServices(tableFolder: string, destinations: readonly string[]): Promise<Services> {
  const child = fork(new URL('services-child.ts', import.meta.url), [tableFolder, ...destinations], {
    // Unlike JSON, this carries a Map.
    serialization: 'advanced',
  });
  const exited = once(child, 'exit');
  const failed = exited.then(() => Promise.reject(new Error('the local services did not start')));
  const [addresses] = (await Promise.race([once(child, 'message'), failed])) as [Omit<Services, 'stop'>];
  return {
    ...addresses,
    stop() {
      child.disconnect();
      return exited;
    },
  };
}
