import { dirname } from 'node:path';
import { createDestination, createSource } from '../lib/adapters/registry.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import { checkTrust, readTrust } from '../lib/adapters/trust.ts';
import { loadKeyring } from '../lib/api/keys.ts';
import { ConfigError } from '../lib/config/error.ts';
import { loadConfig } from '../lib/config/load.ts';
import type { ClientConfig, Config } from '../lib/config/schema.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import type { Checkable } from '../lib/gateway/checkup.ts';
import { checkUp } from '../lib/gateway/run-check.ts';
import { startSurroundings } from '../local/demo/surroundings.ts';
import { columns, EXIT, print, printJson, type Exit } from './terminal.ts';

export interface CheckOptions {
  config?: string;
  json?: boolean;
}

export async function check({ config, json = false }: CheckOptions): Promise<Exit> {
  if (config !== undefined)
    return checkAll(await loadConfig(config), machineSecrets(process.env, dirname(config)), json);
  if (!json) print('Without --config this checks the demo, against its simulators.', '');
  const demo = await startSurroundings(() => undefined);
  return checkAll(demo.config, demo.readSecret, json).finally(demo.close);
}

async function checkAll(
  { clients, destinations, sources }: Config,
  readSecret: ReadSecret,
  json: boolean,
): Promise<Exit> {
  const now = Date.now();
  const subjects: [string, Checkable, ClientConfig['trust']][] = [];
  const owners = new Map<string, string>();
  for (const client of clients) {
    // In turn, so that a shared key is told under the later client, as `serve` tells it.
    const keys = checkKeys(client, readSecret, owners);
    await keys.catch(() => undefined);
    subjects.push(['client', { name: client.name, checkSecrets: () => keys }, client.trust]);
  }
  for (const each of destinations) subjects.push(['destination', await createDestination(each, readSecret), undefined]);
  for (const each of sources) subjects.push(['source', await createSource(each, readSecret), each.trust]);

  const checked = await Promise.all(
    subjects.map(async ([kind, subject, trust]) => {
      const { results } = await checkUp(subject, now);
      const certificates = trust && (await readTrust(trust, readSecret).catch(() => undefined));
      return {
        kind,
        name: subject.name,
        results: [...results, ...(certificates ? checkTrust(certificates, now) : [])],
      };
    }),
  );
  const problems = checked.flatMap(({ results }) => results).filter(({ level }) => level === 'problem').length;
  if (json) printJson(checked, 2);
  else {
    for (const { kind, name, results } of checked)
      print(
        `${kind} ${name}`,
        ...columns(
          results.map(({ level, subject, message }) => [level, subject, message]),
          '  ',
        ),
      );
    print(
      '',
      `${problems === 0 ? 'Nothing' : `${problems} problem${problems === 1 ? '' : 's'}`} to mend. No alert was sent.`,
    );
  }
  return problems === 0 ? EXIT.ok : EXIT.refused;
}

/** `owners` has the client of each key that has been seen, and gains this one's. */
async function checkKeys(client: ClientConfig, readSecret: ReadSecret, owners: Map<string, string>): Promise<void> {
  await loadKeyring([client], readSecret);
  for (const key of await Promise.all([client.key ?? []].flat().map((secret) => readSecret(secret)))) {
    const owner = owners.get(key) ?? client.name;
    if (owner !== client.name)
      throw new ConfigError(`the key of the client ${client.name}: it is the same as that of ${owner}`);
    owners.set(key, owner);
  }
}
