// A simulator of every kind of destination and source, on loopback, and the configuration that uses them.
import { randomBytes } from 'node:crypto';
import { SERVICE_PATH as DM_OPEN_PATH } from '../../lib/adapters/dm-open/service.ts';
import { SERVICE_PATH as IPAWS_PATH } from '../../lib/adapters/ipaws/service.ts';
import type { ReadSecret } from '../../lib/adapters/settings.ts';
import { parseConfig, type Config } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import { makeCogCredentials } from '../self-signed.ts';
import { startDmOpenSimulator } from '../simulators/dm-open/server.ts';
import { LOGIN, OUR_COG } from '../simulators/dm-open/state.ts';
import { startIpawsSimulator } from '../simulators/ipaws/server.ts';
import { startReceiver } from '../simulators/receiver.ts';
import { describeEvent, describeIpawsPost, describeNwem } from './describe.ts';
import { DEMO_ZONE } from './samples.ts';

/** It opens only a gateway that sends to simulators, so it need be no secret. */
export const DEMO_KEY = 'demo';
const IPAWS_COG = 120001;

/** Told, in a few lines, what a simulated destination has received. */
export type OnReceived = (destination: string, lines: string[]) => void;

export interface Surroundings {
  config: Config;
  readSecret: ReadSecret;
  dmOpenUrl: string;
  close: () => Promise<unknown>;
}

export async function startSurroundings(onReceived: OnReceived): Promise<Surroundings> {
  const SECRET = `whsec_${randomBytes(32).toString('base64')}`;
  const { certificate: CERTIFICATE, privateKey: PRIVATE_KEY } = await makeCogCredentials(IPAWS_COG);
  const receiver = (name: string): ReturnType<typeof startReceiver> =>
    startReceiver(SECRET, (event) => onReceived(name, describeEvent(event)));
  const simulators = await Promise.all([
    receiver('partner'),
    receiver('radio'),
    receiver('phones'),
    startDmOpenSimulator({ onPost: (post) => onReceived('hazcollect', describeNwem(post)) }),
    startIpawsSimulator({ trust: [CERTIFICATE], onPost: (post) => onReceived('ipaws', describeIpawsPost(post)) }),
  ]);
  const [partner, radio, phones, dmOpen, ipaws] = simulators;

  const [mode, secret, timeZone] = ['live', { env: 'SECRET' }, DEMO_ZONE];
  const login = { url: dmOpen.url + DM_OPEN_PATH, cogId: OUR_COG.id, user: 'demo', password: { env: 'PASSWORD' } };
  const signer = {
    cogId: IPAWS_COG,
    user: 'demo',
    certificate: { env: 'CERTIFICATE' },
    privateKey: { env: 'PRIVATE_KEY' },
  };
  const config = parseConfig({
    clients: [{ name: 'demo', key: { env: 'DEMO_KEY' }, roles: ['post', 'read', 'operate'], senders: ['*'] }],
    destinations: [
      { name: 'partner', type: 'webhook', url: partner.url, secret },
      { name: 'radio', type: 'eas', mode, url: radio.url, secret, stationId: 'WXYZ/FM' },
      { name: 'phones', type: 'wea', mode, url: phones.url, secret, timeZone },
      { name: 'hazcollect', type: 'hazcollect', mode, ...login, timeZone, senderName: `${OUR_COG.name},Owensboro,KY` },
      { name: 'ipaws', type: 'ipaws', mode, url: ipaws.url + IPAWS_PATH, ...signer },
    ],
    sources: [{ name: 'dm-open', type: 'dm-open', ...login, everySeconds: 1 }],
  });
  return {
    config,
    readSecret: machineSecrets({ DEMO_KEY, SECRET, PASSWORD: LOGIN.password, CERTIFICATE, PRIVATE_KEY }, '.'),
    dmOpenUrl: dmOpen.url,
    close: () => Promise.all(simulators.map((each) => each.close())),
  };
}
