// A warning whose post timed out may land after its successor. A destination that checks references then has it for good.
import { MINUTE } from '../../cap/time.ts';
import { alertIdOf } from '../../store/keys.ts';
import type { DeliveryRecord, Entry } from '../../store/records.ts';
import { supersedes } from '../chain/walk.ts';
import { isInDoubt, isSure } from './state.ts';
import type { Delivered, Retry, Sent } from '../destination.ts';
import type { Situation } from './stages.ts';
import { deliveryTo } from './message.ts';

/** Not finding a post proves nothing until this long after it left. */
const TIME_TO_LAND = 1.5 * MINUTE;

export function mayYetLand({ sentAt = -Infinity }: DeliveryRecord, now: number): boolean {
  return now < sentAt + TIME_TO_LAND;
}

/** The ids of the warnings that a message ends, and that may still be on their way. */
export function stillLanding({ destination, record, now }: Situation, ancestors: readonly Entry[]): string[] {
  if (!supersedes(record.summary)) return [];
  return ancestors
    .filter(({ record: { summary, expiresAt } }) => summary.msgType !== 'Cancel' && expiresAt > now)
    .flatMap((entry) => deliveryTo(destination.name, entry) ?? [])
    .filter((each) => !isSure(each) && isInDoubt(each, now) && mayYetLand(each, now))
    .map(({ alertId }) => alertId);
}

export function awaitLanding(reason: string): Retry {
  return { outcome: 'retry', reason, mayHaveArrived: false, awaitsLanding: true };
}

/** A refusal for lack of such a warning is not final. */
export function heedLanding(sent: Sent, landing: readonly string[], replaces: readonly string[]): Sent {
  if (sent.outcome === 'rejected' && sent.mayLackEarlier && landing[0])
    return awaitLanding(`${sent.reason}; the post of ${landing[0]} got no answer, and may still land`);
  return sent.outcome === 'delivered' ? withLandingRisk(sent, landing, replaces) : sent;
}

/** A message that went without naming such a warning needs a person. */
export function withLandingRisk(sent: Delivered, landing: readonly string[], replaces: readonly string[]): Delivered {
  const named = sent.instead?.references.map(alertIdOf) ?? replaces;
  const unnamed = landing.filter((id) => !named.includes(id));
  if (unnamed.length === 0) return sent;
  const risk = `it does not name ${unnamed.join(', ')}, whose post got no answer; if that lands late, it stays in force`;
  return { ...sent, reason: [sent.reason, risk].filter(Boolean).join('; '), fellShort: true };
}
