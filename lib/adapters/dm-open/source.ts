import * as z from 'zod';
import { SECOND } from '../../cap/time.ts';
import type { Batch, Offer, Position, Source } from '../../gateway/source.ts';
import { sha256 } from '../../store/keys.ts';
import { withTimeLimit } from '../network.ts';
import { checkEndpoint, type ReadSecret } from '../settings.ts';
import { sourceFields, sourceSettings } from '../source-settings.ts';
import type { AlertList, DmOpenClient } from './client.ts';
import { DmOpenError } from './error.ts';
import { DM_OPEN, Login, loginFields } from './login.ts';

const schema = z
  .strictObject({
    type: z.literal('dm-open'),
    ...sourceFields,
    ...loginFields,
    overlapSeconds: z.number().min(0).max(86_400).default(300),
  })
  .superRefine(checkEndpoint);

function create(settings: z.infer<typeof schema>, readSecret: ReadSecret): Source {
  const login = new Login(settings, readSecret);
  const limited = (signal: AbortSignal): AbortSignal => withTimeLimit(signal, settings.timeoutSeconds);
  const common = sourceSettings(settings, readSecret);
  return {
    ...common,
    system: DM_OPEN,
    read: async (position, signal) =>
      read(await login.client(), position, settings.overlapSeconds * SECOND, limited(signal)),
    async readSince(since, by, signal) {
      const client = await login.client();
      // The server gives what is later than a time, and a backfill takes in the time itself.
      const method = by === 'sent' ? 'getAlertsBySentDate' : 'getAlertsByPostedDate';
      return offersOf(await client[method](since - 1, limited(signal)));
    },
    checkSecrets: () => Promise.all([login.checkSecrets(), common.trust()]),
    check: async (probe) => ({ results: [await login.check(probe)] }),
  };
}

/** The server's times may be whole seconds, and it gives only what is later than one. */
const LEAST_OVERLAP = SECOND;

async function read(
  client: DmOpenClient,
  { cursor, age }: Position,
  wanted: number,
  signal: AbortSignal,
): Promise<Batch> {
  const overlap = Math.max(wanted, LEAST_OVERLAP);
  // Asked first, so that whatever the list misses was posted after this time.
  const serverTime = await client.getServerTime(signal);
  // Counting back from its present time finds the place again if the server's clock has been put back.
  const from = Math.min(cursor === undefined ? Infinity : Date.parse(cursor), serverTime - age);
  try {
    const offers = offersOf(await client.getAlertsByPostedDate(from - overlap, signal));
    return { offers, cursor: new Date(serverTime).toISOString() };
  } catch (fault) {
    if (!(fault instanceof DmOpenError) || fault.kind !== 'too-large') throw fault;
    // The service has no paging. What is new must get through while somebody sees to what is old.
    const offers = offersOf(await client.getAlertsByPostedDate(serverTime - overlap, signal));
    const since = new Date(from).toISOString();
    return {
      offers,
      shortfall: `${fault.message}, so only the latest alerts are read; raise maxReplyMiB to get all since ${since}`,
    };
  }
}

function offersOf({ alerts }: AlertList): Offer[] {
  return alerts.toReversed().map((xml) => ({
    key: sha256(xml),
    label: ['sender', 'identifier']
      .map((name) => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? `no ${name}`)
      .join(','),
    load: () => Promise.resolve(Buffer.from(xml)),
  }));
}

export const dmOpen = { schema, create };
