// Turns a part of the configuration into what one function is deployed with, and the secrets that it may read.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Token } from 'aws-cdk-lib';
import type { Settings } from '../functions/lambda/settings.ts';
import { secretSchema, type Secret } from '../lib/adapters/settings.ts';
import { ConfigError } from '../lib/config/error.ts';
import type { Config } from '../lib/config/schema.ts';
import { describeFileFault } from '../lib/config/text-file.ts';
import type { CapGatewayProps } from './props.ts';

/** The settings whose files are no secret, and so may be deployed with the code. Any other is taken for a secret. */
const PUBLIC_KEYS = ['certificate', 'trust', 'wsdl', 'zoneCounties'];
const SECRET_NAME = /^[\w/+=.@-]{1,512}$/;
const SECRET_ARN = /^arn:[\w-]+:secretsmanager:[\w-]+:\d{12}:secret:[\w/+=.@-]+-[a-z\d]{6}$/i;

export interface Needs {
  /** Clients, destinations and sources that are left out here are unknown to the function. */
  knows: Partial<Pick<Config, 'clients' | 'destinations' | 'sources'>>;
  /** Those of them whose secrets and files it reads. */
  reads: readonly { name: string }[];
}

type Origins = Pick<CapGatewayProps, 'configFolder' | 'secretsPrefix'>;

/** Throws a ConfigError for what could not be read on AWS. `secrets` are names or ARNs in Secrets Manager. */
export function settingsFor(config: Config, needs: Needs, origins: Origins): { settings: Settings; secrets: string[] } {
  const files: Record<string, string> = {};
  const secrets = new Set<string>();

  function deployed(value: unknown, where: string, key: string): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((each) => deployed(each, where, key));
    const secret = secretSchema.safeParse(value).data;
    if (!secret) {
      return Object.fromEntries(
        Object.entries(value).map(([name, each]) => [name, deployed(each, `${where}.${name}`, name)]),
      );
    }
    if ('file' in secret && PUBLIC_KEYS.includes(key)) {
      files[secret.file] = readPublicFile(secret.file, where, origins);
      return secret;
    }
    const secretsManager = secretIdOf(secret, where, origins);
    secrets.add(secretsManager);
    return { secretsManager };
  }

  const part = <Item extends { name: string; match?: object }>(items: readonly Item[] = []): Item[] =>
    items.map((item) => {
      if (needs.reads.includes(item)) return deployed(item, item.name, '') as Item;
      // Whatever routes to a destination applies its filter, and so reads the filter's files.
      return item.match ? { ...item, match: deployed(item.match, `${item.name}.match`, 'match') } : item;
    });
  const { clients, destinations, sources } = needs.knows;
  const own = { ...config, clients: part(clients), destinations: part(destinations), sources: part(sources) };
  if (JSON.stringify(own).includes('PRIVATE KEY-----')) throw new ConfigError('the configuration holds a private key');
  return { settings: { config: own, files }, secrets: [...secrets] };
}

/** The configuration is deployed as a file, in which CloudFormation would fill nothing in. */
export function refuseTokens(value: unknown, where = 'config'): void {
  if (Token.isUnresolved(value))
    throw new ConfigError(`${where} is known only at deployment; write the name or the ARN itself`);
  if (typeof value === 'object' && value !== null)
    for (const [key, each] of Object.entries(value)) refuseTokens(each, `${where}.${key}`);
}

/** Never quotes what is not a name, since that may be the secret itself. */
function secretIdOf(secret: Secret, where: string, { secretsPrefix }: Origins): string {
  if ('secretsManager' in secret) {
    if ([SECRET_NAME, SECRET_ARN].some((form) => form.test(secret.secretsManager))) return secret.secretsManager;
    throw new ConfigError(`${where}: "secretsManager" takes a secret's name, or its whole ARN`);
  }
  if (secretsPrefix === undefined) {
    throw new ConfigError(
      `${where}: a secret in "env" or "file" cannot be read on AWS; give { "secretsManager": NAME }, or set secretsPrefix`,
    );
  }
  if ('env' in secret && !/^(?!whsec_)[a-z_]\w*$/i.test(secret.env))
    throw new ConfigError(`${where}: "env" takes the bare name of a variable, and never the secret itself`);
  const name = secretsPrefix + ('env' in secret ? secret.env : secret.file);
  if (SECRET_NAME.test(name)) return name;
  throw new ConfigError(`${where}: with secretsPrefix it must make a secret's name, of letters, digits and /_+=.@-`);
}

function readPublicFile(file: string, where: string, { configFolder = '.' }: Origins): string {
  let text: string;
  try {
    const bytes = readFileSync(resolve(configFolder, file));
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes).trim();
  } catch (cause) {
    throw new ConfigError(`${where}: cannot read ${file}: ${describeFileFault(cause)}`, { cause });
  }
  if (text === '') throw new ConfigError(`${where}: the file ${file} is empty`);
  if (text.includes('PRIVATE KEY-----'))
    throw new ConfigError(`${where}: ${file} holds a private key, and would be deployed with the code; take it out`);
  return text;
}
