// What runs share, since it is slow to start: dynalite, fauxqs, the receivers, the feed, and gateways with their SDK clients.
import type { Context } from 'aws-lambda';
import { sweepHandler, type SweepHandler } from '../../functions/sweep.ts';
import { wireGateway } from '../../functions/wiring.ts';
import { loadKeyring } from '../../lib/api/keys.ts';
import { DAY } from '../../lib/cap/time.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { machineSecrets } from '../../lib/config/secrets.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import type { BlobStore } from '../../lib/store/contents.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { TABLE_NAME } from '../../local/services.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { wiredTo } from './aws-wire.ts';
import { startFeed } from './feed.ts';
import { SENDERS } from './messages.ts';
import { startReceivers } from './receivers.ts';
import { DESTINATIONS, type Scenario } from './scenario.ts';
import { jsonReply, startServices, type Handle } from './services.ts';
import { START } from './timeline.ts';

/** Like one of Lambda's, it serves one invocation at a time, so every request is known to be that invocation's. */
export interface Container {
  gateway: Gateway;
  handle: Handle;
  blobs?: BlobStore;
  sweep: (gateway: Gateway, context: Context) => ReturnType<SweepHandler>;
}

export type World = Awaited<ReturnType<typeof openWorld>>;

const COG = 120001;
/** Slow to make, so every world has the same. */
let credentials: ReturnType<typeof makeCogCredentials> | undefined;

const ignore = () => undefined;

export async function openWorld() {
  const { queues, pass, items, emptyTable, stop } = await startServices([...DESTINATIONS, 'unread']);
  const feed = await startFeed();
  const receivers = await startReceivers();
  const { certificate, privateKey } = await (credentials ??= makeCogCredentials(COG, { validFrom: START - DAY }));
  const keys = Object.fromEntries(['eoc', ...Object.keys(SENDERS)].map((name) => [name, `key-of-${name}`]));
  const readSecret = machineSecrets({ ...keys, PASSWORD: 'demo', HOOK_SECRET, certificate, privateKey }, '.');

  function configOf({ destinations, isFiltered, needsApproval, isAuthoritative }: Partial<Scenario>) {
    const signed = { url: receivers.url, secret: { env: 'HOOK_SECRET' } };
    const settings = {
      hook: { type: 'webhook', ...signed, match: isFiltered ? { events: ['EVI'] } : {} },
      radio: { type: 'eas', ...signed, mode: needsApproval ? 'approve' : 'live' },
      phones: { type: 'wea', ...signed, mode: 'live' },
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
        ...Object.entries(SENDERS).map(([name, sender]) => ({
          name,
          key: { env: name },
          roles: ['post'],
          senders: [sender],
        })),
      ],
      sources: [{ name: 'news', type: 'feed', url: feed.url, authoritative: isAuthoritative }],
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
      blobs: {
        put: (key, bytes) => container.blobs!.put(key, bytes),
        get: (key) => container.blobs!.get(key),
        delete: (key) => container.blobs!.delete(key),
      },
    };
    const gateway = await wireGateway({
      config,
      readSecret,
      store,
      log: { info: ignore, warn: ignore, error: ignore },
    });
    const swept = { ...gateway };
    const handler = sweepHandler(swept);
    const container: Container = {
      gateway,
      handle: async () => jsonReply(200, {}),
      sweep(current, context) {
        Object.assign(swept, current);
        return handler({}, context);
      },
    };
    // A handler's first sweep does more than later ones, so it is made here, on an empty answer, and in no run.
    await handler({}, lambdaContext('model', 60));
    container.handle = pass;
    // A client's first request looks for settings on disk, which would take a time that no seed decides.
    await Promise.all([gateway.store.ping(), gateway.store.queues.wake({ alertId: '', destination: 'unread' })]);
    containers.push(container);
    return container;
  }

  return {
    pass,
    items,
    receivers,
    feed,
    readSecret,
    configOf,
    keyring: await loadKeyring(config.clients, readSecret),
    containerOtherThan: async (busy: Container[]) => containers.find((each) => !busy.includes(each)) ?? newContainer(),

    /** Leaves nothing of a run, so that a seed does the same alone as after others. */
    wipe: () => Promise.all([emptyTable(), receivers.forget()]),
    close: () => Promise.all([stop(), receivers.close(), feed.close()]),
  };
}
