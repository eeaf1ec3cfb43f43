import type { Change, Finding } from '../../cap/finding.ts';
import type { AlertRecord, DeliveryState } from '../../store/records.ts';
import { findingsOf } from '../ingest/admit.ts';
import { ancestorsOf } from '../chain/walk.ts';
import { newDelivery } from '../delivery/state.ts';
import type { Destination } from '../destination.ts';
import { examine, type Refusal, type Submission } from '../ingest/validate.ts';
import { matchAlert } from '../routing/filter.ts';
import type { Gateway } from '../gateway.ts';
import { judge } from '../delivery/stages.ts';
import { destinationsOf } from '../routing/route.ts';
import { isProvisional, loadForPrepare } from '../delivery/context.ts';

export interface Prospect {
  destination: string;
  /** Whether it would have a delivery at all. */
  matched: boolean;
  /** The state that the delivery would start in. `pending` means that it would be sent. */
  state: DeliveryState;
  reason?: string | undefined;
  changes: Change[];
  payload?: unknown;
  /** The destination is asked some things before a send, and its answers may change this. */
  provisional?: boolean | undefined;
}

export interface Preview {
  outcome: 'preview';
  id: string;
  /** If so, a post would be a duplicate or a conflict, and nothing would be sent. */
  alreadyStored: boolean;
  findings: Finding[];
  deliveries: Prospect[];
}

/** What each destination would get if the alert were posted now, or why not. Stores nothing. */
export async function preview(gateway: Gateway, submission: Submission): Promise<Preview | Refusal> {
  const candidate = await examine(gateway, submission);
  if (candidate.outcome === 'refused') return candidate;
  const { document } = candidate;
  const record: AlertRecord = { ...candidate.record, document: { gzip: new Uint8Array() } };
  const { entries: ancestors, remarks } = await ancestorsOf(gateway.store, record);
  const routes = destinationsOf(record, ancestors);
  const now = gateway.now();

  const prospectAt = async (destination: Destination): Promise<Prospect> => {
    const { name } = destination;
    const match = await matchAlert(destination, document.alert, record.origin);
    if (!match.matches && !routes.includes(name)) {
      return { destination: name, matched: false, state: 'skipped', reason: match.reason, changes: [] };
    }
    const delivery = newDelivery(record, name, now);
    const payloads = await loadForPrepare(gateway.store, destination, ancestors, document.alert);
    const verdict = judge({ destination, record, document, delivery, ancestors, descendants: [], payloads, now });
    const ready = verdict.action === 'wait' ? undefined : verdict.ready;
    return {
      destination: name,
      matched: true,
      state: verdict.action === 'finish' ? verdict.state : verdict.action === 'hold' ? 'held' : 'pending',
      reason: verdict.action !== 'send' ? verdict.reason : match.matches ? match.note : undefined,
      changes: ready?.changes ?? [],
      payload: ready?.payload,
      provisional: isProvisional(destination, verdict) || undefined,
    };
  };
  return {
    outcome: 'preview',
    id: record.id,
    alreadyStored: candidate.isKnown,
    findings: findingsOf(document, remarks),
    deliveries: await Promise.all([...gateway.destinations.values()].map(prospectAt)),
  };
}
