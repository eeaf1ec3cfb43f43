// The example gateway, synthesised and started, with a simulator for each outside system.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { startDmOpenSimulator } from '../../local/simulators/dm-open/server.ts';
import { startIpawsSimulator } from '../../local/simulators/ipaws/server.ts';
import { scratchFolder } from '../support/process.ts';
import { startMoto } from '../support/python.ts';
import { HOOK_SECRET, startReceivers } from '../support/receivers.ts';
import { openAccount } from './account.ts';
import { exampleConfig, ZONES } from './example.ts';
import { startInstance } from './instance.ts';
import { openPartnerBus } from './partner-bus.ts';
import { ACCOUNT, define, readTemplate } from './template.ts';

export const KEY = 'example-key';
export const FEED_TOKEN = 'example-token';
export const DESTINATIONS = ['partner', 'radio', 'nws', 'fema', 'bus', 'cell'];

export async function deploy({ onMoto }: { onMoto: boolean }) {
  const starting = onMoto ? startMoto(ACCOUNT) : undefined;
  const folder = scratchFolder();
  const { certificate, privateKey } = await makeCogCredentials(120001);
  writeFileSync(join(folder, 'cog.crt'), certificate);
  writeFileSync(join(folder, 'zones.txt'), ZONES);
  const outside = await Promise.all([startReceivers(), startDmOpenSimulator(), startIpawsSimulator()]);
  const [receivers, dmOpen, ipaws] = outside;
  const config = exampleConfig({ receivers: receivers.url, dmOpen: dmOpen.url, ipaws: ipaws.url });
  define(folder, { config, configFolder: folder }).app.synth();

  const template = readTemplate(folder);
  const values = {
    eoc: KEY,
    hook: HOOK_SECRET,
    'hook-radio': HOOK_SECRET,
    'hook-cell': HOOK_SECRET,
    feed: FEED_TOKEN,
    nws: 'demo',
    open: 'demo',
    ipaws: privateKey,
  };
  const secrets = Object.fromEntries(Object.entries(values).map(([name, value]) => [`example/${name}`, value]));
  const moto = await starting;
  const partnerBus = moto && (await openPartnerBus(moto, template));
  const account = await openAccount(template, secrets, moto);
  const run = Object.fromEntries(template.functions.map((lambda) => [lambda.name, startInstance(lambda, account)]));
  const stop = () => Promise.all(Object.values(run).map((instance) => instance.stop()));
  const close = () => stop().then(() => Promise.all([account, partnerBus, ...outside].map((each) => each?.close())));
  return { template, account, run, receivers, dmOpen, partnerBus, secrets, stop, close };
}
