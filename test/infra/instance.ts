// One instance of a synthesised function: its own asset, in a process that has only the template's environment.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { DeleteMessageCommand, ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import type { Account } from './account.ts';
import { REGION, type Json, type Template } from './template.ts';

export const sampleEvent = (name: string): Json =>
  JSON.parse(readFileSync(new URL(`../../events/${name}.json`, import.meta.url), 'utf8'));

/** The sample request, with another key and body. */
export function postEvent(key: string, xml: string): Json {
  const sample = sampleEvent('api-post-alert');
  return { ...sample, headers: { ...sample.headers, authorization: `Bearer ${key}` }, body: xml };
}

/** The Node that Lambda runs, if this machine has it. */
export const LAMBDA_NODE = process.env.CAPGW_TEST_LAMBDA_NODE || process.execPath;

export type Instance = ReturnType<typeof startInstance>;

export function startInstance(lambda: Json, account: Pick<Account, 'url'>) {
  const child = fork(new URL('runtime.js', import.meta.url), {
    cwd: lambda.folder,
    execPath: LAMBDA_NODE,
    // Lambda turns these off.
    execArgv: ['--no-experimental-require-module', '--no-experimental-detect-module'],
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    env: {
      ...lambda.Environment.Variables,
      _HANDLER: lambda.Handler,
      HOME: lambda.folder,
      AWS_REGION: REGION,
      AWS_ACCESS_KEY_ID: lambda.name,
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_ENDPOINT_URL: account.url,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    },
  });
  const lines: string[] = [];
  for (const input of [child.stdout!, child.stderr!]) createInterface({ input }).on('line', (line) => lines.push(line));
  const closed = once(child, 'close');

  async function measure(event: object, listFiles = false): Promise<Json> {
    child.send({ event, timeout: lambda.Timeout, listFiles });
    const [reply] = await Promise.race([once(child, 'message'), closed.then(() => [{ fault: lines.join('\n') }])]);
    if ('fault' in reply) throw new Error(`${lambda.name}: ${reply.fault}`);
    return reply;
  }
  return {
    /** Its log, which is whole once it has stopped. */
    lines,
    measure,
    invoke: async (event: object): Promise<Json> => (await measure(event)).result,
    async stop() {
      child.kill();
      await closed;
    },
  };
}

/** Does the work of each of a function's queue triggers, once. Gives what `measure` last did, or nothing if both are empty. */
export async function trigger(template: Template, account: Account, name: string, instance: Instance): Promise<Json> {
  let measured;
  for (const mapping of template.all('Lambda::EventSourceMapping'))
    if (mapping.FunctionName === template.lambda(name).ref)
      measured = (await triggerOne(mapping, account, instance)) ?? measured;
  return measured;
}

async function triggerOne({ EventSourceArn, BatchSize }: Json, account: Account, instance: Instance): Promise<Json> {
  const QueueUrl = account.queueUrls.get(EventSourceArn);
  const { Messages = [] } = await account.sqs.send(
    new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: BatchSize }),
  );
  if (Messages.length === 0) return undefined;
  const [sample] = sampleEvent('queue-wake-up').Records;
  const Records = Messages.map(({ MessageId, Body }) => ({ ...sample, messageId: MessageId, body: Body }));
  const measured = await instance.measure({ Records });
  for (const { MessageId, ReceiptHandle } of Messages) {
    if (!measured.result.batchItemFailures.some(({ itemIdentifier }: Json) => itemIdentifier === MessageId))
      await account.sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
  }
  return measured;
}
