import { dirname, join } from 'node:path';
import { loadConfig } from '../lib/config/load.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import { DEMO_KEY, startDemo, type Demo } from '../local/demo/demo.ts';
import { startMachine, type MachineOptions } from '../local/machine.ts';
import { post, settled } from './send.ts';
import { deliveryLines } from './status.ts';
import { EXIT, print, untilInterrupted, type Exit } from './terminal.ts';

export interface ServeOptions {
  config?: string;
  data?: string;
  port: number;
  logLevel?: Extract<MachineOptions['log'], string>;
}

export async function serve({ config, data, port, logLevel }: ServeOptions): Promise<Exit> {
  const interrupted = untilInterrupted();
  const dataFolder = data ?? join('.capgw', config === undefined ? 'demo' : 'data');
  const onReady = (url: string): void => print(`cap-gateway is ready at ${url}, with its data in ${dataFolder}`);
  const options = { dataFolder, port, onReady };

  if (config === undefined) {
    const demo = await startDemo({ ...options, log: logLevel ?? 'error', onReceived });
    await Promise.race([tour(demo), interrupted]);
    await interrupted;
    await demo.stop();
  } else {
    const readSecret = machineSecrets(process.env, dirname(config));
    const machine = await startMachine({
      ...options,
      config: await loadConfig(config),
      readSecret,
      log: logLevel ?? 'info',
    });
    await interrupted;
    await machine.stop();
  }
  print('cap-gateway has stopped');
  // The local queue service keeps a timer for each poll that was cut short.
  process.exit(EXIT.ok);
}

function onReceived(destination: string, [first = '', ...rest]: string[]): void {
  print('', `${destination} received ${first}`, ...rest.flatMap(wrap).map((line) => `    ${line}`));
}

function wrap(text: string): string[] {
  return text.match(/\S.{0,95}(?=\s|$)|\S+/g) ?? [];
}

async function tour({ url, alert, cancelFile }: Demo): Promise<void> {
  print(
    'This is the demo. Every destination is a simulator, and nothing leaves this machine.',
    '',
    'Posting a made-up evacuation order...',
  );
  const remote = { url, key: DEMO_KEY };
  const admission = await post(remote, Buffer.from(alert));
  const deliveries = await settled(remote, admission, 20);
  const flags = `--url ${url} --key ${DEMO_KEY}`;
  const file = /^[\w./\\:-]+$/.test(cancelFile) ? cancelFile : `'${cancelFile.replaceAll("'", "'\\''")}'`;
  print(
    '',
    `The alert is ${admission.id}:`,
    ...deliveryLines(deliveries),
    '',
    'Next, in another terminal, cancel it and see where things stand:',
    `  npx capgw send ${file} --wait ${flags}`,
    `  npx capgw status ${flags}`,
    '',
    'Ctrl-C stops the demo.',
  );
}
