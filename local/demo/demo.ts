// The gateway wired to simulators on loopback, with made-up alerts to show it working.
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SERVICE_PATH } from '../../lib/adapters/dm-open/service.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { alertIdOf } from '../../lib/store/keys.ts';
import { startMachine, type Machine, type MachineOptions } from '../machine.ts';
import { startDmOpenSimulator } from '../simulators/dm-open/server.ts';
import { LOGIN, OUR_COG } from '../simulators/dm-open/state.ts';
import { startReceiver } from '../simulators/receiver.ts';
import { describeEvent, describePost } from './describe.ts';
import { currentSample } from './samples.ts';

/** It opens only a gateway that sends to simulators, so it need be no secret. */
export const DEMO_KEY = 'demo';

export interface DemoOptions extends Pick<MachineOptions, 'dataFolder' | 'port' | 'log' | 'onReady'> {
  /** Told, in a few lines, what a simulated destination has received. */
  onReceived: (destination: string, lines: string[]) => void;
}

export interface Demo extends Machine {
  /** A current alert to post. */
  alert: string;
  /** A file that cancels it. */
  cancelFile: string;
  /** Has another agency post an alert to DM-OPEN, for the gateway to poll. Gives the id that it will have here. */
  postAsNeighbour: () => Promise<string>;
}

export async function startDemo({ onReceived, ...options }: DemoOptions): Promise<Demo> {
  const env = { DEMO_KEY, SECRET: `whsec_${randomBytes(32).toString('base64')}`, PASSWORD: LOGIN.password };
  const receiver = (name: string): ReturnType<typeof startReceiver> =>
    startReceiver(env.SECRET, (event) => onReceived(name, describeEvent(event)));
  const simulators = await Promise.all([
    receiver('partner'),
    receiver('radio'),
    startDmOpenSimulator({ onPost: (post) => onReceived('hazcollect', describePost(post)) }),
  ]);
  const closeSimulators = (): Promise<unknown> => Promise.all(simulators.map((each) => each.close()));
  const [partner, radio, dmOpen] = simulators;

  const secret = { env: 'SECRET' };
  const login = { url: dmOpen.url + SERVICE_PATH, cogId: OUR_COG.id, user: 'demo', password: { env: 'PASSWORD' } };
  const cog = { timeZone: 'America/Chicago', senderName: `${OUR_COG.name},Owensboro,KY` };
  const config = parseConfig({
    clients: [{ name: 'demo', key: { env: 'DEMO_KEY' }, roles: ['post', 'read', 'operate'], senders: ['*'] }],
    destinations: [
      { name: 'partner', type: 'webhook', url: partner.url, secret },
      { name: 'radio', type: 'eas', mode: 'live', url: radio.url, secret, stationId: 'WXYZ/FM' },
      { name: 'hazcollect', type: 'hazcollect', mode: 'live', ...login, ...cog },
    ],
    sources: [{ name: 'dm-open', type: 'dm-open', ...login, everySeconds: 1 }],
  });
  const machine = await startMachine({ ...options, config, readSecret: machineSecrets(env, '.'), isDemo: true }).catch(
    async (fault: unknown) => {
      await closeSimulators();
      throw fault;
    },
  );

  const alert = await currentSample('evacuation.xml', Date.now());
  const cancelFile = join(options.dataFolder, 'cancel.xml');
  await writeFile(cancelFile, writeAlert(await currentSample('evacuation-cancel.xml', Date.now(), alert)).xml);
  return {
    url: machine.url,
    alert: writeAlert(alert).xml,
    cancelFile,
    async postAsNeighbour() {
      const theirs = await currentSample('telephone-outage.xml', Date.now());
      const response = await fetch(`${dmOpen.url}/_sim/alerts`, {
        method: 'POST',
        body: writeAlert(theirs, '1.1').xml,
      });
      if (!response.ok) throw new Error(`the simulator refused the sample: ${await response.text()}`);
      return alertIdOf(theirs);
    },
    async stop() {
      await machine.stop();
      await closeSimulators();
    },
  };
}
