// Alerts that other AWS accounts put on the gateway's own bus. Nobody hears a reply, so what is refused is kept.
import { quote } from '../../cap/finding.ts';
import { admit } from '../../gateway/ingest/admit.ts';
import type { Gateway } from '../../gateway/gateway.ts';
import { setAside, type Unwanted } from '../../gateway/polling/set-aside.ts';
import type { ReadSecret, TrustSetting } from '../settings.ts';
import { readTrust } from '../trust.ts';

/** The name under which they are set aside, as if the bus were a source. */
export const INBOUND_BUS = 'eventbridge';

/** JSON can hold one. Encoding it as UTF-8 would put another character in its place, and say nothing. */
const LONE_SURROGATE = /\p{Surrogate}/u;

export interface BusEvent {
  id: string;
  /** Set by EventBridge, so the sender cannot choose it. An event that is replayed by hand may lack it. */
  account?: string;
  detail: unknown;
}

export interface BusClient {
  name: string;
  accounts: readonly string[];
  senders: readonly string[];
  strict: boolean;
  trust?: TrustSetting | undefined;
}

export type Inbound = { outcome: 'accepted' | 'duplicate'; id: string } | { outcome: 'set-aside'; detail: string };

/** Throws if the alert could not be stored, so that the event is delivered again. */
export async function admitEvent(
  gateway: Gateway,
  clients: readonly BusClient[],
  readSecret: ReadSecret,
  event: BusEvent,
): Promise<Inbound> {
  const { account = 'unknown' } = event;
  const { cap, href } = (event.detail ?? {}) as { cap?: unknown; href?: unknown };
  // It is text by now, whatever encoding its declaration names.
  const isText = typeof cap === 'string' && !LONE_SURROGATE.test(cap);
  const bytes = Buffer.from(isText ? cap : JSON.stringify(event));
  const refuse = async ({ detail, findings }: Pick<Unwanted, 'detail' | 'findings'>): Promise<Inbound> => {
    await setAside(gateway, INBOUND_BUS, {
      label: `event ${event.id} from account ${account}`,
      detail,
      findings,
      bytes,
    });
    return { outcome: 'set-aside', detail };
  };

  const client = clients.find(({ accounts }) => accounts.includes(account));
  if (!client) return refuse({ detail: `no client has the account ${quote(account)} in its accounts` });
  if (typeof cap !== 'string') {
    const advice = href === undefined ? '' : '; its href is not followed, so post so large an alert over HTTP';
    return refuse({ detail: `the event has no CAP XML in detail.cap${advice}` });
  }
  if (!isText) return refuse({ detail: 'detail.cap has half of a surrogate pair, which is no character' });
  const { name, senders, strict } = client;
  const trust = client.trust && (await readTrust(client.trust, readSecret));
  const admission = await admit(gateway, {
    bytes,
    charset: 'utf-8',
    origin: { kind: 'client', name },
    senders,
    strict,
    trust,
  });
  if (admission.outcome === 'refused') return refuse(admission);
  if (admission.outcome === 'conflict') return refuse({ detail: `${admission.id}: ${admission.detail}` });
  return { outcome: admission.outcome, id: admission.id };
}
