import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { ReadSecret } from '../../lib/adapters/settings.ts';
import { SECOND } from '../../lib/cap/time.ts';
import { messageOf, type Gateway } from '../../lib/gateway/gateway.ts';
import { clientConfig, type AwsSettings } from '../../lib/store/aws.ts';

/** How long a rotated or revoked secret may still be used. */
const FRESH_FOR = 300 * SECOND;
const ASK_AGAIN_AFTER = 30 * SECOND;
/** With an earlier value to fall back on, a send's time is not spent on waiting. */
const REFRESH_LIMIT = 2 * SECOND;
/** Answers that somebody meant: the secret is deleted, or is no longer ours to read. */
const WITHDRAWN = [
  'ResourceNotFoundException',
  'InvalidRequestException',
  'AccessDeniedException',
  'DecryptionFailure',
];

interface Cached {
  value: Promise<string>;
  until: number;
}

/** Reads Secrets Manager, and the `files` that were deployed with the function. Its outage stops no warm function. */
export function lambdaSecrets(
  files: Record<string, string>,
  { log, now }: Pick<Gateway, 'log' | 'now'>,
  aws: AwsSettings = {},
): ReadSecret {
  const cache = new Map<string, Cached>();
  const clients = new Map<string | undefined, SecretsManagerClient>();

  async function fetchValue(SecretId: string, abortSignal: AbortSignal | undefined): Promise<string> {
    // A secret is found only in its own region, which its ARN names.
    const region = SecretId.startsWith('arn:') ? SecretId.split(':')[3] : undefined;
    const client = clients.get(region) ?? new SecretsManagerClient(clientConfig(region ? { ...aws, region } : aws));
    clients.set(region, client);
    const reply = await client.send(new GetSecretValueCommand({ SecretId }), { abortSignal });
    return (reply.SecretString ?? Buffer.from(reply.SecretBinary ?? []).toString()).trim();
  }

  async function refresh(name: string, earlier: Promise<string> | undefined): Promise<string> {
    try {
      const value = await fetchValue(name, earlier && AbortSignal.timeout(REFRESH_LIMIT));
      if (value !== '') return value;
    } catch (cause) {
      if (earlier && !WITHDRAWN.includes((cause as Error).name)) {
        log.warn('secret not refreshed; the earlier value is used', { secret: name, cause: messageOf(cause) });
        cache.set(name, { value: earlier, until: now() + ASK_AGAIN_AFTER });
        return earlier;
      }
      cache.delete(name);
      throw new Error(`cannot read ${name} from Secrets Manager: ${messageOf(cause)}`, { cause });
    }
    cache.delete(name);
    throw new Error(`the secret ${name} is empty`);
  }

  return async (secret) => {
    if (!('secretsManager' in secret)) {
      const text = 'file' in secret ? files[secret.file] : undefined;
      if (text === undefined) throw new Error(`${JSON.stringify(secret)} was not deployed with this function`);
      return text;
    }
    const name = secret.secretsManager;
    let cached = cache.get(name);
    if (!cached || cached.until <= now()) {
      cached = { value: refresh(name, cached?.value), until: now() + FRESH_FOR };
      cache.set(name, cached);
    }
    return cached.value;
  };
}
