// The gateway wired to simulators on loopback, with one made-up alert to show it working.
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Alert } from '../../lib/cap/model.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { startMachine, type Machine, type MachineOptions } from '../machine.ts';
import { startReceiver, type ReceivedEvent } from '../simulators/receiver.ts';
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
}

export async function startDemo({ onReceived, ...options }: DemoOptions): Promise<Demo> {
  const env = { DEMO_KEY, DEMO_SECRET: `whsec_${randomBytes(32).toString('base64')}` };
  const secret = { env: 'DEMO_SECRET' };
  const partner = await startReceiver(env.DEMO_SECRET, (event) => onReceived('partner', describe(event)));
  const radio = await startReceiver(env.DEMO_SECRET, (event) => onReceived('radio', describe(event)));
  const closeSimulators = (): Promise<unknown> => Promise.all([partner.close(), radio.close()]);

  const config = parseConfig({
    clients: [{ name: 'demo', key: { env: 'DEMO_KEY' }, roles: ['post', 'read', 'operate'], senders: ['*'] }],
    destinations: [
      { name: 'partner', type: 'webhook', url: partner.url, secret },
      { name: 'radio', type: 'eas', mode: 'live', url: radio.url, secret, stationId: 'WXYZ/FM' },
    ],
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
    async stop() {
      await machine.stop();
      await closeSimulators();
    },
  };
}

function describe({ type, data }: ReceivedEvent): string[] {
  const {
    alert,
    header,
    text,
    replaces = [],
  } = data as { alert?: Alert; header?: string; text?: string; replaces?: string[] };
  const lines = [alert?.info[0]?.headline ?? alert?.note, header, text, ...replaces.map((id) => `ends ${id}`)];
  return [`${type}, correctly signed`, ...lines.filter((line) => line !== undefined)];
}
