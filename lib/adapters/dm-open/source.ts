import { SECOND } from '../../cap/time.ts';
import { messageOf } from '../../gateway/gateway.ts';
import type { Batch, Offer, Position, Source } from '../../gateway/source.ts';
import { sha256 } from '../../store/keys.ts';
import { withTimeLimit } from '../network.ts';
import type { ReadSecret } from '../settings.ts';
import { sourceSettings } from '../source-settings.ts';
import type { AlertList, DmOpenClient } from './client.ts';
import { DmOpenError, type DmOpenErrorKind } from './error.ts';
import { DM_OPEN, Login } from './login.ts';
import type { Settings } from './settings.ts';

export function create(settings: Settings, readSecret: ReadSecret): Source {
  const login = new Login(settings, readSecret);
  const common = sourceSettings(settings, readSecret);
  return {
    ...common,
    system: DM_OPEN,
    read: async (position, signal) => read(await login.client(), position, settings, signal),
    async readSince(since, by, signal) {
      const client = await login.client();
      // The server gives what is later than a time, and a backfill takes in the time itself.
      const method = by === 'sent' ? 'getAlertsBySentDate' : 'getAlertsByPostedDate';
      return offersOf(await client[method](since - 1, withTimeLimit(signal, settings.timeoutSeconds)));
    },
    checkSecrets: () => Promise.all([login.checkSecrets(), common.trust()]),
    check: async (probe) => ({ results: [await login.check(probe)] }),
  };
}

const SETTING_TO_RAISE: Partial<Record<DmOpenErrorKind, string>> = {
  'too-large': 'maxReplyMiB, or the memory if that is what is short,',
  'no-reply': 'timeoutSeconds',
};

/** The server's times may be whole seconds, and it gives only what is later than one. */
const LEAST_OVERLAP = SECOND;

async function read(
  client: DmOpenClient,
  { cursor, age }: Position,
  settings: Settings,
  signal: AbortSignal,
): Promise<Batch> {
  const limited = (): AbortSignal => withTimeLimit(signal, settings.timeoutSeconds);
  const overlap = Math.max(settings.overlapSeconds * SECOND, LEAST_OVERLAP);
  // Asked first, so that whatever the list misses was posted after this time.
  const serverTime = await client.getServerTime(limited());
  // Counting back from its present time finds the place again if the server's clock has been put back.
  const from = Math.min(cursor === undefined ? Infinity : Date.parse(cursor), serverTime - age);
  try {
    const offers = offersOf(await client.getAlertsByPostedDate(from - overlap, limited()));
    return { offers, cursor: new Date(serverTime).toISOString() };
  } catch (fault) {
    const setting = fault instanceof DmOpenError ? SETTING_TO_RAISE[fault.kind] : undefined;
    const lastPoll = serverTime - (settings.everySeconds + 2 * settings.timeoutSeconds) * SECOND;
    if (setting === undefined || from >= lastPoll) throw fault;
    // The service has no paging. What is new must get through while somebody sees to what is old.
    const offers = offersOf(await client.getAlertsByPostedDate(lastPoll - overlap, limited()));
    const advice = `raise ${setting} to get all since ${new Date(from).toISOString()}`;
    return { offers, shortfall: `${messageOf(fault)}, so only the latest alerts are read; ${advice}` };
  }
}

function offersOf({ alerts }: AlertList): Offer[] {
  return alerts.toReversed().map((xml) => ({
    key: sha256(xml),
    label: ['sender', 'identifier']
      .map((name) => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? `no ${name}`)
      .join(','),
    // The list holds the whole alert. A getter spares a second copy of the list in memory.
    get listing() {
      return Buffer.from(xml);
    },
    load: () => Promise.resolve(Buffer.from(xml)),
  }));
}
