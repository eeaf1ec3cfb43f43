import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Shape } from '../lib/api/shapes.ts';
import { loadConfig } from '../lib/config/load.ts';
import { machineSecrets } from '../lib/config/secrets.ts';
import { startDemo, type Demo } from '../local/demo/demo.ts';
import { DEMO_KEY } from '../local/demo/surroundings.ts';
import { startMachine, type MachineOptions } from '../local/machine.ts';
import { alertPath, call, Refused, type Remote } from './remote.ts';
import { post, settled } from './send.ts';
import { deliveryLines } from './status.ts';
import { EXIT, print, printReceived, untilInterrupted, type Exit } from './terminal.ts';

const PATIENCE_SECONDS = 20;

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
    const demo = await startDemo({ ...options, log: logLevel ?? 'error', onReceived: printReceived });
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

async function tour({ url, alert, cancelFile, postAsNeighbour }: Demo): Promise<void> {
  print(
    'This is the demo. Every destination is a simulator, and nothing leaves this machine.',
    '',
    'Posting a made-up evacuation order...',
  );
  const remote = { url, key: DEMO_KEY };
  const admission = await post(remote, Buffer.from(alert));
  const deliveries = await settled(remote, admission, PATIENCE_SECONDS);
  print('', `The alert is ${admission.id}:`, ...deliveryLines(deliveries));

  print('', 'Another agency posts a made-up alert to DM-OPEN, which the gateway polls...');
  const polled = await untilRelayed(remote, await postAsNeighbour());
  print(
    '',
    'The polled alert has reached the public already, so it goes only to the webhook:',
    ...deliveryLines(polled),
  );

  const flags = `--url ${url} --key ${DEMO_KEY}`;
  const file = /^[\w./\\:-]+$/.test(cancelFile) ? cancelFile : `'${cancelFile.replaceAll("'", "'\\''")}'`;
  print(
    '',
    'Next, in another terminal, cancel the evacuation and see where things stand:',
    `  npx capgw send ${file} --wait ${flags}`,
    `  npx capgw status ${flags}`,
    '',
    // A browser sends no fragment to the server, so the key reaches no log.
    'Or watch, approve and compose alerts in the console. This link signs you in:',
    `  ${url}/#key=${DEMO_KEY}`,
    '',
    'Ctrl-C stops the demo.',
  );
}

async function untilRelayed(remote: Remote, id: string): Promise<Shape<'Delivery'>[]> {
  for (const deadline = Date.now() + PATIENCE_SECONDS * 1000; ;) {
    try {
      return await settled(remote, await call<'AlertDetail'>(remote, 'GET', alertPath(id)), PATIENCE_SECONDS);
    } catch (fault) {
      if (!(fault instanceof Refused) || Date.now() > deadline) throw fault;
    }
    await sleep(100);
  }
}
