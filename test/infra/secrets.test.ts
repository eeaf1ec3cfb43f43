import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { renewingKeyring } from '../../functions/lambda/keyring.ts';
import { lambdaSecrets } from '../../functions/lambda/secrets.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { answer } from './account.ts';

/** A secret is its value, a whole reply, or the name of an exception. */
async function secretsManager(secrets: Record<string, string | object>) {
  const asked: string[] = [];
  const regions: string[] = [];
  const server = createServer(async (request, response) => {
    const { SecretId } = JSON.parse((await readBody(request)).toString());
    asked.push(SecretId);
    regions.push(request.headers.authorization!.split('/')[2]);
    const secret = secrets[SecretId] ?? 'ResourceNotFoundException';
    if (typeof secret === 'object') answer(response, 200, secret);
    else if (secret.endsWith('Exception')) answer(response, 400, { __type: secret, message: secret });
    else if (secret !== 'no answer') answer(response, 200, { SecretString: secret });
  });
  const endpoint = await listenOnLoopback(server);
  onTestFinished(() => closeServer(server));

  let now = 0;
  const logged: string[] = [];
  const note = (message: string) => void logged.push(message);
  const surroundings = { log: { info: note, warn: note, error: note }, now: () => now };
  const aws = { endpoint, region: 'us-east-1', credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
  const readSecret = lambdaSecrets({ 'cog.crt': 'a certificate' }, surroundings, aws);
  const clients = (...names: string[]) =>
    parseConfig({
      clients: names.map((name) => ({ name, key: { secretsManager: name }, roles: ['read'] })),
      destinations: [],
    }).clients;
  return {
    ...{ secrets, asked, regions, logged, readSecret },
    read: (name: string) => readSecret({ secretsManager: name }),
    keyring: (...names: string[]) => renewingKeyring(clients(...names), readSecret, surroundings),
    skip: (seconds: number) => void (now += seconds * 1000),
  };
}

test('a secret is asked for in the region of its ARN', async () => {
  const arn = 'arn:aws:secretsmanager:us-west-2:111122223333:secret:far-AbCdEf';
  const { read, regions } = await secretsManager({ [arn]: 'far', near: 'near' });
  expect([await read(arn), await read('near'), regions]).toEqual(['far', 'near', ['us-west-2', 'us-east-1']]);
});

test('a secret is asked for once in five minutes, however many want it', async () => {
  const { secrets, asked, read, skip } = await secretsManager({ hook: ' first\n' });
  expect(await Promise.all([read('hook'), read('hook')])).toEqual(['first', 'first']);
  secrets.hook = 'second';
  skip(299);
  expect([await read('hook'), asked.length]).toEqual(['first', 1]);
  skip(1);
  expect([await read('hook'), asked.length]).toEqual(['second', 2]);
});

test.each(['ThrottlingException', 'no answer'])(
  'at %s the earlier value serves, and the log says so',
  async (fault) => {
    const { secrets, logged, read, skip } = await secretsManager({ hook: 'first' });
    await read('hook');
    secrets.hook = fault;
    skip(300);
    expect(await read('hook')).toBe('first');
    expect(logged).toEqual([expect.stringContaining('not refreshed')]);
    secrets.hook = 'second';
    skip(30);
    expect(await read('hook')).toBe('second');
  },
);

test.each(['ResourceNotFoundException', 'InvalidRequestException', 'AccessDeniedException', ' '])(
  'a secret that is withdrawn by "%s" stops working, and works as soon as it is back',
  async (fault) => {
    const { secrets, read, skip } = await secretsManager({ hook: 'first' });
    await read('hook');
    secrets.hook = fault;
    skip(300);
    await expect(read('hook')).rejects.toThrow(/cannot read hook|hook is empty/);
    secrets.hook = 'second';
    expect(await read('hook')).toBe('second');
  },
);

test('a binary secret and a deployed file are read, and nothing else is', async () => {
  const { read, readSecret } = await secretsManager({ key: { SecretBinary: Buffer.from('PEM').toString('base64') } });
  expect([await read('key'), await readSecret({ file: 'cog.crt' })]).toEqual(['PEM', 'a certificate']);
  await expect(readSecret({ env: 'PATH' })).rejects.toThrow('was not deployed');
});

test('a client whose key cannot be read shuts no other out, and is not told that its key is wrong', async () => {
  const { secrets, logged, keyring, skip } = await secretsManager({ eoc: 'key-of-eoc' });
  const load = keyring('eoc', 'fire');
  const partial = await load();
  expect(partial('key-of-eoc')?.name).toBe('eoc');
  expect(() => partial('key-of-fire')).toThrow('could not be read');
  expect(logged).toEqual(['client not loaded']);

  secrets.fire = 'key-of-fire';
  skip(10);
  expect([(await load())('key-of-fire')?.name, (await load())('another')]).toEqual(['fire', undefined]);
});

test('a rotated key replaces the old one without a deployment', async () => {
  const { secrets, keyring, skip } = await secretsManager({ eoc: 'old' });
  const load = keyring('eoc');
  expect((await load())('old')?.name).toBe('eoc');
  secrets.eoc = 'new';
  skip(300);
  expect([(await load())('old'), (await load())('new')?.name]).toEqual([undefined, 'eoc']);
});
