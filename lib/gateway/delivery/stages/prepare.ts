// The stages in which the adapter makes its payload.
import { readStored } from '../../chain/walk.ts';
import { policyOf } from '../../message-types.ts';
import { whyWithdrawn } from '../ancestors.ts';
import { leavesWarningInForce } from './audience.ts';
import { callDestination } from '../call.ts';
import { skip, type Context, type StageResult } from './context.ts';
import { deliveryTo } from '../delivery.ts';
import { messageFor } from '../message.ts';

export function prepare(context: Context, facts?: unknown): NonNullable<StageResult> {
  const { destination, record } = context;
  const prepared = destination.prepare(messageFor(context), facts);
  if (prepared.outcome === 'ready') return { ready: prepared };
  const detail = prepared.reason;
  if (prepared.outcome === 'rejected') {
    const needsPerson = record.summary.status === 'Actual';
    return { action: 'end', state: 'rejected', reason: { code: 'unfit', detail }, needsPerson };
  }
  const duplicate = policyOf(record).isCancel && duplicateInForce(context);
  return duplicate
    ? skip({ code: 'duplicate-stands', alertId: duplicate }, true)
    : skip({ code: 'not-carried', detail }, leavesWarningInForce(context));
}

/** The alert that went out instead of one of this message's ancestors. */
function duplicateInForce({ destination, ancestors, now }: Context): string | undefined {
  return ancestors
    .filter(({ record }) => record.expiresAt > now)
    .map((entry) => deliveryTo(destination.name, entry)?.duplicateOf)
    .find(Boolean);
}

export async function survey(context: Context): Promise<StageResult> {
  const { gateway, destination, delivery, maySend } = context;
  const ask = destination.survey?.bind(destination);
  if (!ask || !maySend) return undefined;
  const { answer, ms } = await callDestination(gateway, destination, delivery, 'ask about', (attempt) =>
    ask(messageFor(context), attempt),
  );
  const now = gateway.now();
  if (answer.outcome !== 'surveyed')
    return { now, maySend: false, failedQuery: { answer, ms, isOutage: answer.outcome === 'retry' } };

  // The answer may have taken seconds, in which a Cancel may have been accepted.
  const withdrawn = whyWithdrawn((await readStored(gateway.store, delivery.alertId)).record);
  if (withdrawn) return skip(withdrawn);
  const result = prepare({ ...context, now }, answer.facts);
  return 'action' in result ? result : { ...result, now };
}

export function dryRun(context: Context): StageResult {
  if (context.destination.mode !== 'dry-run') return undefined;
  return { ...skip({ code: 'dry-run' }, leavesWarningInForce(context)), ready: context.ready };
}
