// What runs share, since it is slow to start: dynalite, fauxqs, the receivers, and gateways with their SDK clients.
import { wireGateway } from '../../functions/wiring.ts';
import { loadKeyring } from '../../lib/api/keys.ts';
import { DAY } from '../../lib/cap/time.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { TABLE_NAME } from '../../local/services.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { wiredTo } from './aws-wire.ts';
import { startReceivers } from './receivers.ts';
import { NEIGHBOUR, type Scenario } from './scenario.ts';
import { startServices, type Handle } from './services.ts';
import { START } from './timeline.ts';

/** Like one of Lambda's, it serves one invocation at a time, so every request is known to be that invocation's. */
export interface Container {
  gateway: Gateway;
  handle: Handle;
}

export type World = Awaited<ReturnType<typeof openWorld>>;

const COG = 120001;

const ignore = () => undefined;
const noBlob = () => Promise.reject(new Error("the model's alerts are too small to need a blob"));

export async function openWorld() {
  const { queues, pass, emptyTable, stop } = await startServices(['hook', 'radio', 'nws', 'fema', 'unread']);
  const receivers = await startReceivers();
  const { certificate, privateKey } = await makeCogCredentials(COG, { validFrom: START - DAY });
  const readSecret = machineSecrets(
    { eoc: 'key-of-eoc', neighbour: 'key-of-neighbour', PASSWORD: 'demo', HOOK_SECRET, certificate, privateKey },
    '.',
  );

  function configOf({ destinations, isFiltered, needsApproval }: Partial<Scenario>) {
    const signed = { url: receivers.url, secret: { env: 'HOOK_SECRET' } };
    const settings = {
      hook: { type: 'webhook', ...signed, match: isFiltered ? { events: ['EVI'] } : {} },
      radio: { type: 'eas', ...signed, mode: needsApproval ? 'approve' : 'live' },
      nws: {
        ...{ type: 'hazcollect', mode: 'live', url: `${receivers.url}/axis/services/NWEM` },
        ...{ cogId: 1737, user: 'demo', password: { env: 'PASSWORD' } },
        ...{ timeZone: 'America/Chicago', senderName: 'Example County EMA,Owensboro,KY' },
      },
      fema: {
        ...{ type: 'ipaws', mode: 'live', url: `${receivers.url}/IPAWS_CAPService/IPAWS`, cogId: COG, user: 'demo' },
        ...{ certificate: { env: 'certificate' }, privateKey: { env: 'privateKey' } },
      },
    };
    return parseConfig({
      clients: [
        { name: 'eoc', key: { env: 'eoc' }, roles: ['post', 'read', 'operate'], senders: ['*'] },
        { name: 'neighbour', key: { env: 'neighbour' }, roles: ['post'], senders: [NEIGHBOUR] },
      ],
      destinations: (destinations ?? ['hook']).map((name) => ({ name, ...settings[name] })),
    });
  }
  const config = configOf({});

  const containers: Container[] = [];
  async function newContainer() {
    const aws = wiredTo(queues.aws, (request) => container.handle(request));
    const store = {
      table: { name: TABLE_NAME, aws },
      queues: { urls: queues.urls, aws },
      blobs: { put: noBlob, get: noBlob, delete: noBlob },
    };
    const gateway = await wireGateway({
      config,
      readSecret,
      store,
      log: { info: ignore, warn: ignore, error: ignore },
    });
    const container: Container = { gateway, handle: pass };
    // A client's first request looks for settings on disk, which would take a time that no seed decides.
    await Promise.all([gateway.store.ping(), gateway.store.queues.wake({ alertId: '', destination: 'unread' })]);
    containers.push(container);
    return container;
  }

  return {
    pass,
    receivers,
    readSecret,
    configOf,
    keyring: await loadKeyring(config.clients, readSecret),
    containerOtherThan: async (busy: Container[]) => containers.find((each) => !busy.includes(each)) ?? newContainer(),

    /** Leaves nothing of a run, so that a seed does the same alone as after others. */
    wipe: () => Promise.all([emptyTable(), receivers.forget()]),
    close: () => Promise.all([stop(), receivers.close()]),
  };
}
