import type { Change, Finding } from '../../cap/finding.ts';
import type { DeliveryState } from '../../store/delivery-record.ts';
import type { Reason } from '../../store/reasons.ts';
import type { AlertRecord } from '../../store/records.ts';
import { ancestorsOf, descendantsOf } from '../chain/walk.ts';
import { destinationsOf } from '../delivery/ancestors.ts';
import { isProvisional, loadContext } from '../delivery/stages/context.ts';
import { newDelivery } from '../delivery/delivery.ts';
import { runStages } from '../delivery/stages/stages.ts';
import type { Destination } from '../destination.ts';
import type { Gateway } from '../gateway.ts';
import { findingsOf } from '../ingest/admit.ts';
import { checkIdentifier } from '../ingest/identifier.ts';
import { examine, type Refusal, type Submission } from '../ingest/validate.ts';
import { policyOf } from '../message-types.ts';
import { matchAlert } from '../routing/filter.ts';

export interface Prospect {
  destination: string;
  /** Whether it would have a delivery at all. */
  matched: boolean;
  /** The state that the delivery would start in. `pending` means that it would be sent. */
  state: DeliveryState;
  reason?: Reason | undefined;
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
  const { document, isStored } = await checkIdentifier(gateway, candidate);
  const record: AlertRecord = { ...candidate.record, document: { gzip: new Uint8Array() } };
  const { entries: ancestors, remarks } = await ancestorsOf(gateway.store, record);
  // A successor may have arrived first. Routing would then end this alert before it has any delivery.
  const followers = await gateway.store.alerts.followersOf(record.id);
  const descendants = await descendantsOf(gateway.store, { record, deliveries: [], followers });
  for (const { record: successor } of descendants) {
    const state = policyOf(successor).ends;
    if (state && record.ended?.state !== 'cancelled') record.ended = { state, by: successor.id };
  }
  const routes = destinationsOf(record, ancestors);

  const prospectAt = async (destination: Destination): Promise<Prospect> => {
    const { name } = destination;
    const match = await matchAlert(destination, document.alert, record.origin);
    if (!match.matches && !routes.includes(name))
      return { destination: name, matched: false, state: 'skipped', reason: match.reason, changes: [] };
    const subject = { record, document, ancestors, descendants: policyOf(record).isCancel ? descendants : [] };
    const [verdict, context] = await runStages(
      await loadContext(gateway, destination, subject, newDelivery(record, name, gateway.now())),
    );
    const remark = match.matches && match.note ? ({ code: 'routing-remark', detail: match.note } as const) : undefined;
    return {
      destination: name,
      matched: true,
      state: verdict.action === 'end' ? verdict.state : verdict.action === 'hold' ? 'held' : 'pending',
      reason: verdict.action === 'send' ? remark : verdict.reason,
      changes: verdict.ready?.changes ?? [],
      payload: verdict.ready?.payload,
      provisional: isProvisional(context, verdict) || undefined,
    };
  };
  return {
    outcome: 'preview',
    id: record.id,
    alreadyStored: isStored,
    findings: findingsOf(document, remarks),
    deliveries: await Promise.all([...gateway.destinations.values()].map(prospectAt)),
  };
}
