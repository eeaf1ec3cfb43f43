import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Aws, Stack } from 'aws-cdk-lib';
import { Alias, Key, type CfnKey, type IKey } from 'aws-cdk-lib/aws-kms';
import { Topic, type ITopic } from 'aws-cdk-lib/aws-sns';
import { afterAll, expect, test } from 'vitest';
import { CapGateway } from '../../infra/index.ts';
import { cleanUp, scratchFolder } from '../support/process.ts';
import { exampleConfig, hook } from './example.ts';
import { arnOf, define, type Props } from './template.ts';

const configFolder = scratchFolder();
writeFileSync(join(configFolder, 'cog.crt'), 'a certificate');
writeFileSync(join(configFolder, 'both.pem'), 'a certificate\n-----BEGIN RSA PRIVATE KEY-----');
afterAll(cleanUp);

const signer = (certificate: string) => ({ ...exampleConfig().destinations[3], certificate });

test.each<[object, Partial<Props>, string]>([
  [hook({ secret: { env: 'HOOK' } }), {}, 'partner.secret: a secret in "env" or "file" cannot be read on AWS'],
  [hook({ token: { file: 'cog.crt' } }), {}, 'partner.token: a secret in "env" or "file" cannot be read on AWS'],
  [hook({ secret: { env: 'whsec_abc' } }), { secretsPrefix: '' }, 'never the secret itself'],
  [hook({ secret: { file: 'C:\\hook key' } }), { secretsPrefix: '' }, "must make a secret's name"],
  [hook({ secret: { secretsManager: '*' } }), {}, "takes a secret's name, or its whole ARN"],
  [hook({ secret: { secretsManager: `hook-${Aws.REGION}` } }), {}, 'secretsManager is known only at deployment'],
  [hook({ colour: 'red' }), {}, 'destinations[0].colour: unknown key'],
  [signer('missing.crt'), {}, 'fema.certificate: cannot read missing.crt: there is no such file'],
  [signer('both.pem'), {}, 'both.pem holds a private key'],
])('what could not work is refused (%#)', (destination, props, message) => {
  const config = { clients: [], destinations: [destination] };
  expect(() => define(scratchFolder(), { config, configFolder, ...props })).toThrow(message);
});

function withTopic(topicOf: (stack: Stack) => ITopic | undefined) {
  const stack = new Stack(new App({ outdir: scratchFolder() }));
  new CapGateway(stack, 'Gateway', { config: { clients: [], destinations: [] }, alarmTopic: topicOf(stack)! });
  return stack;
}
const encrypted = (stack: Stack, masterKey: IKey) => new Topic(stack, 'Alarms', { masterKey });

const warningsOf = ({ node }: Stack) => node.findChild('Gateway').node.metadata.map(({ data }) => data);

test('a gateway with no topic is refused', () => {
  expect(() => withTopic(() => undefined)).toThrow('alarmTopic is required');
});

test.each<[string, Parameters<typeof withTopic>[0]]>([
  ['a FIFO topic', (stack) => new Topic(stack, 'Alarms', { fifo: true })],
  ['a key of your own', (stack) => encrypted(stack, Alias.fromAliasName(stack, 'Key', 'alias/aws/sns'))],
])('a topic that CloudWatch cannot use gets a warning: %s', (message, topicOf) => {
  expect(warningsOf(withTopic(topicOf))).toEqual([expect.stringContaining(message)]);
});

test("CloudWatch may use the topic's key, or a warning says that it must be allowed to", () => {
  const own = withTopic((stack) => encrypted(stack, new Key(stack, 'Key')));
  expect(own.resolve((own.node.findChild('Key').node.defaultChild as CfnKey).keyPolicy).Statement).toContainEqual(
    expect.objectContaining({
      Principal: { Service: 'cloudwatch.amazonaws.com' },
      Action: ['kms:Decrypt', 'kms:GenerateDataKey*'],
    }),
  );
  const imported = withTopic((stack) => encrypted(stack, Key.fromKeyArn(stack, 'Key', arnOf('kms', 'key/example'))));
  expect([own, imported].map(warningsOf)).toEqual([[], [expect.stringContaining('No alarm will arrive')]]);
});
