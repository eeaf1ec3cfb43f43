import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ConfigError } from '../../lib/config/error.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { cleanUp, scratchFolder } from '../support/process.ts';

const folder = scratchFolder();
const readSecret = machineSecrets({ KEY: ' swordfish\r', BLANK: ' ' }, folder);
writeFileSync(join(folder, 'blank.txt'), '\r\n');
afterAll(cleanUp);

test('a secret comes from the environment, without the whitespace round it', async () => {
  expect(await readSecret({ env: 'KEY' })).toBe('swordfish');
});

test.each([
  ['a shell', 'swordfish\n'],
  ['Notepad', '\ufeffswordfish\r\n'],
  ['PowerShell', Buffer.from('\ufeffswordfish\r\n', 'utf16le')],
])('a secret comes from a file that %s saved, by a relative or an absolute path', async (_, content) => {
  writeFileSync(join(folder, 'key.txt'), content);
  expect(await readSecret({ file: 'key.txt' })).toBe('swordfish');
  expect(await readSecret({ file: join(folder, 'key.txt') })).toBe('swordfish');
});

test.each([
  [{ env: 'ABSENT' }, 'the environment variable ABSENT is not set'],
  [{ env: 'BLANK' }, 'the environment variable BLANK is not set'],
  [{ env: '$KEY' }, 'the bare name'],
  [{ file: 'absent.txt' }, 'cannot read absent.txt: there is no such file'],
  [{ file: 'blank.txt' }, 'the file blank.txt is empty'],
  [{ secretsManager: 'radio' }, 'use "env" or "file"'],
])('%j cannot be had: %s', async (secret, message) => {
  await expect(readSecret(secret)).rejects.toThrow(message);
  await expect(readSecret(secret)).rejects.toBeInstanceOf(ConfigError);
});

test.each(['whsec_c3dvcmRmaXNo', 'c3dvcmRmaXNo+/=='])('%s, given as a name, is not repeated', async (env) => {
  await expect(readSecret({ env })).rejects.toThrow(/^(?!.*c3dvcmRmaXNo).*never the secret itself/);
});
