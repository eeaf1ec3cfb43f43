// The stage that keeps a message from a destination that may never get it.
import type { Reason } from '../../../store/reasons.ts';
import type { AlertRecord, Origin } from '../../../store/records.ts';
import type { Destination } from '../../destination.ts';
import { policyOf, supersedes } from '../../message-types.ts';
import { skip, type Context, type StageResult } from './context.ts';

export function audience(context: Context): StageResult {
  const reason = whyBarred(context.destination, context.record) ?? whyNotInherited(context);
  return reason && skip(reason, leavesWarningInForce(context));
}

/** A channel takes only what clients post, since a polled alert has reached the public already. */
export function takesByDefault({ isChannel }: Pick<Destination, 'isChannel'>, origin: Origin): boolean {
  return !isChannel || origin.kind === 'client';
}

/** A successor follows its ancestors past the rest of a destination's filter, but not past these rules. */
export function whyBarred(
  destination: Destination,
  { summary: { status, scope }, origin }: AlertRecord,
): Reason | undefined {
  const from = origin.name;
  if (status === 'Draft') return { code: 'draft' };
  if (scope !== 'Public' && !destination.match.scope?.includes(scope)) return { code: 'scope', scope };
  if (destination.sameAs.includes(from) || (origin.system && origin.system === destination.system))
    return { code: 'own-alert', from };
  if (!takesByDefault(destination, origin) && !destination.match.from?.includes(from)) return { code: 'polled', from };
  return undefined;
}

/** At a channel, a successor inherits a filter match only from an ancestor with the same status. */
function whyNotInherited({ destination, record, ancestors }: Context): Reason | undefined {
  const isMatched = ({ matched, summary }: AlertRecord): boolean =>
    summary.status === record.summary.status && matched.some((match) => match.destination === destination.name);
  if (!destination.isChannel || [record, ...ancestors.map((entry) => entry.record)].some(isMatched)) return undefined;
  return { code: 'other-status' };
}

/** If this Update or Cancel is not sent, the destination keeps an Actual warning in force. That needs a person. */
export function leavesWarningInForce({ record, earlier, now }: Context): boolean {
  const isInForce = earlier.some(
    (each) => !policyOf(each).isCancel && !each.replaced && each.disseminated !== false && each.expiresAt > now,
  );
  return supersedes(record) && record.summary.status === 'Actual' && isInForce;
}
