import type { ReadSecret } from '../../lib/adapters/settings.ts';
import { loadKeyring, type Keyring } from '../../lib/api/keys.ts';
import { SECOND } from '../../lib/cap/time.ts';
import type { ClientConfig } from '../../lib/config/schema.ts';
import { messageOf, type Gateway } from '../../lib/gateway/gateway.ts';

const RELOAD_AFTER = 10 * SECOND;

/** Follows the rotation of keys. A client whose secret cannot be read shuts no other out. */
export function renewingKeyring(
  clients: readonly ClientConfig[],
  readSecret: ReadSecret,
  { log, now }: Pick<Gateway, 'log' | 'now'>,
): () => Promise<Keyring> {
  async function load(): Promise<Keyring> {
    const readable: ClientConfig[] = [];
    await Promise.all(
      clients.map((client) =>
        loadKeyring([client], readSecret).then(
          () => readable.push(client),
          (fault: unknown) => log.error('client not loaded', { client: client.name, cause: messageOf(fault) }),
        ),
      ),
    );
    const keyring = await loadKeyring(readable, readSecret);
    return (key) => {
      const client = keyring(key);
      // The key may be the one that we could not read. A 401 would tell its sender to give up; this makes a 503.
      if (!client && readable.length < clients.length) throw new Error("a client's key or trust could not be read");
      return client;
    };
  }

  let loaded: { keyring: Keyring; until: number } | undefined;
  return async () => {
    if (!loaded || loaded.until <= now()) loaded = { keyring: await load(), until: now() + RELOAD_AFTER };
    return loaded.keyring;
  };
}
