// The gateway wired to simulators on loopback, with made-up alerts to show it working.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAlert } from '../../lib/cap/write.ts';
import { alertIdOf } from '../../lib/store/keys.ts';
import { startMachine, type Machine, type MachineOptions } from '../machine.ts';
import { currentSample } from './samples.ts';
import { startSurroundings, type OnReceived } from './surroundings.ts';

export interface DemoOptions extends Pick<MachineOptions, 'dataFolder' | 'port' | 'log' | 'onReady'> {
  onReceived: OnReceived;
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
  const { config, readSecret, dmOpenUrl, close: closeSimulators } = await startSurroundings(onReceived);
  const machine = await startMachine({ ...options, config, readSecret, isDemo: true }).catch(async (fault: unknown) => {
    await closeSimulators();
    throw fault;
  });

  const alert = await currentSample('evacuation.xml', Date.now());
  const cancelFile = join(options.dataFolder, 'cancel.xml');
  await writeFile(cancelFile, writeAlert(await currentSample('evacuation-cancel.xml', Date.now(), alert)).xml);
  return {
    url: machine.url,
    alert: writeAlert(alert).xml,
    cancelFile,
    async postAsNeighbour() {
      const theirs = await currentSample('telephone-outage.xml', Date.now());
      const response = await fetch(`${dmOpenUrl}/_sim/alerts`, {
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
