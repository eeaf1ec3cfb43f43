import { resolve } from 'node:path';
import type { ReadSecret } from '../adapters/settings.ts';
import { ConfigError } from './error.ts';
import { describeFileFault, readTextFile } from './text-file.ts';

/** Reads secrets from the environment, and from files named relative to `folder`. Whitespace round one is no part of it. */
export function machineSecrets(env: Record<string, string | undefined>, folder: string): ReadSecret {
  return async (secret) => {
    if ('secretsManager' in secret) {
      throw new ConfigError(
        `"${secret.secretsManager}" is in Secrets Manager, which is not read on one machine; use "env" or "file"`,
      );
    }
    if ('env' in secret) {
      const value = env[secret.env]?.trim();
      if (value) return value;
      throw new ConfigError(
        /^(?!whsec_)[a-z_]\w*$/i.test(secret.env)
          ? `the environment variable ${secret.env} is not set`
          : '"env" takes the bare name of an environment variable: no $ or %, and never the secret itself',
      );
    }
    const text = await readTextFile(resolve(folder, secret.file)).catch((fault: unknown) => {
      throw new ConfigError(`cannot read ${secret.file}: ${describeFileFault(fault)}`);
    });
    if (text.trim() === '') throw new ConfigError(`the file ${secret.file} is empty`);
    return text.trim();
  };
}
