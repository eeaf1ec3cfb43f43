import { createHash, timingSafeEqual } from 'node:crypto';
import type { ReadSecret } from '../adapters/settings.ts';
import { readTrust } from '../adapters/trust.ts';
import { ConfigError } from '../config/error.ts';
import type { ClientConfig } from '../config/schema.ts';
import { messageOf } from '../gateway/gateway.ts';

/** With the certificates of its `trust` read. */
export type Client = Omit<ClientConfig, 'trust'> & { trust: string[] | undefined };

/** The client that a key belongs to. */
export type Keyring = (key: string) => Client | undefined;

/** Keys are compared by their hashes, which all have one length. */
const digestOf = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Throws a ConfigError if a key cannot be read, or would not tell two clients apart. */
export async function loadKeyring(clients: readonly ClientConfig[], readSecret: ReadSecret): Promise<Keyring> {
  const entries: { client: Client; digest: Buffer }[] = [];
  for (const settings of clients) {
    const trust = await (settings.trust && readTrust(settings.trust, readSecret))?.catch((fault: unknown) => {
      throw new ConfigError(`the client ${settings.name}: ${messageOf(fault)}`);
    });
    const client = { ...settings, trust };
    const fail = (why: unknown): never => {
      throw new ConfigError(`the key of the client ${client.name}: ${messageOf(why)}`);
    };
    for (const secret of [client.key ?? []].flat()) {
      const key = await readSecret(secret).catch(fail);
      if (!/^[ -~]+$/.test(key)) fail('it must be one line of printable ASCII');
      const digest = digestOf(key);
      const other = entries.find((entry) => entry.client !== client && entry.digest.equals(digest));
      if (other) fail(`it is the same as that of ${other.client.name}`);
      entries.push({ client, digest });
    }
  }
  return (key) => {
    const digest = digestOf(key);
    // Every key is compared, so the time taken says nothing of which matched, or how nearly.
    return entries.filter((entry) => timingSafeEqual(entry.digest, digest))[0]?.client;
  };
}
