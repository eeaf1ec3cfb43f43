import { dirname } from 'node:path';
import { createDestination, createSource } from '../lib/adapters/registry.ts';
import type { ReadSecret } from '../lib/adapters/settings.ts';
import { checkTrust, readTrust } from '../lib/adapters/trust.ts';
import { loadKeyring } from '../lib/api/keys.ts';
import { loadConfig } from '../lib/config/load.ts';
import type { Config } from '../lib/config/schema.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import { checkUp, type Checkable } from '../lib/gateway/checkup.ts';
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
  const subjects: [string, Checkable, Config['clients'][number]['trust']][] = [];
  for (const [index, client] of clients.entries()) {
    // With the clients before it, whose keys it must not share. Their own faults are told under their own names.
    const checkSecrets = async (): Promise<unknown> => {
      await loadKeyring([client], readSecret);
      return loadKeyring(await readable(clients.slice(0, index + 1), readSecret), readSecret);
    };
    subjects.push(['client', { name: client.name, checkSecrets }, client.trust]);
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

async function readable(clients: Config['clients'], readSecret: ReadSecret): Promise<Config['clients']> {
  const keyrings = await Promise.allSettled(clients.map((client) => loadKeyring([client], readSecret)));
  return clients.filter((_, index) => keyrings[index]?.status === 'fulfilled');
}
