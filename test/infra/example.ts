// A gateway with one of each thing that the construct builds.
import { SERVICE_PATH as DM_OPEN_PATH } from '../../lib/adapters/dm-open/service.ts';
import { SERVICE_PATH as IPAWS_PATH } from '../../lib/adapters/ipaws/service.ts';

export const STATE_ACCOUNT = '222222222222';
export const PARTNER_BUS = 'arn:aws:events:us-west-2:333333333333:event-bus/partners';

/** Made-up zones, in the form of the NWS's file. */
export const ZONES = 'KY|901|XXX|Near|KY901|Daviess|21059\nKY|902|XXX|Far|KY902|Henderson|21101';

const secret = (name: string) => ({ secretsManager: `example/${name}` });
const NOWHERE = 'http://127.0.0.1:1';

export function exampleConfig({ receivers = NOWHERE, dmOpen = NOWHERE, ipaws = NOWHERE } = {}) {
  const login = { url: dmOpen + DM_OPEN_PATH, cogId: 1737, user: 'demo' };
  const signer = { cogId: 120001, user: 'demo', certificate: 'cog.crt', privateKey: secret('ipaws') };
  const nwem = { timeZone: 'America/Chicago', senderName: 'Example County EMA,Owensboro,KY' };
  const areas = { same: ['021059'], zoneCounties: 'zones.txt' };
  return {
    retentionDays: 30,
    clients: [
      { name: 'eoc', key: secret('eoc'), roles: ['post', 'read', 'operate'], senders: ['*'] },
      { name: 'state', accounts: [STATE_ACCOUNT], roles: ['post'], senders: ['alerts@state.example'] },
    ],
    destinations: [
      { name: 'partner', type: 'webhook', url: `${receivers}/partner`, secret: secret('hook') },
      { name: 'radio', type: 'eas', mode: 'approve', url: `${receivers}/radio`, secret: secret('hook-radio') },
      { name: 'nws', type: 'hazcollect', mode: 'live', ...login, password: secret('nws'), ...nwem, timeoutSeconds: 60 },
      { name: 'fema', type: 'ipaws', mode: 'live', url: ipaws + IPAWS_PATH, ...signer },
      { name: 'bus', type: 'eventbridge', eventBus: PARTNER_BUS, match: { areas } },
      { name: 'cell', type: 'wea', mode: 'live', url: `${receivers}/cell`, secret: secret('hook-cell') },
    ],
    sources: [
      { name: 'open', type: 'dm-open', ...login, password: secret('open') },
      { name: 'news', type: 'feed', url: `${receivers}/feed`, token: secret('feed') },
    ],
  };
}

export const hook = (settings: object = {}) => ({
  ...{ name: 'partner', type: 'webhook', url: 'https://partner.example/hook', secret: { secretsManager: 'hook' } },
  ...settings,
});
