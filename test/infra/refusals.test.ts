import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Aws, Stack } from 'aws-cdk-lib';
import { afterAll, expect, test } from 'vitest';
import { CapGateway, type CapGatewayProps } from '../../infra/index.ts';
import { cleanUp, scratchFolder } from '../support/process.ts';
import { exampleConfig, hook } from './example.ts';
import { define, type Props } from './template.ts';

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

test('a gateway that would tell nobody is refused', () => {
  const props = { config: exampleConfig() } as unknown as CapGatewayProps;
  expect(() => new CapGateway(new Stack(), 'Gateway', props)).toThrow('alarmTopic is required');
});
