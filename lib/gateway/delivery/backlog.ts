// The order of a backlog, at a destination that ranks its messages.
import pMap from 'p-map';
import type { DeliveryRow } from '../../store/items.ts';
import type { DeliveryRecord } from '../../store/records.ts';
import { dueNow, isInFlight } from './state.ts';
import { CONCURRENCY, type Gateway } from '../gateway.ts';
import { saveDelivery, wake } from './commit.ts';
import type { Step } from './context.ts';

/**
 * For a delivery that could be sent now: says why it has to wait, if more urgent ones are in line, and cuts their
 * back-off short. One that is failing for a reason of its own is not in line, so it holds up no other.
 */
export async function wakeThoseAhead(
  gateway: Gateway,
  { destination, rank = 1 }: DeliveryRecord,
): Promise<string | undefined> {
  if (rank === 1) return undefined;
  const rows: DeliveryRow[] = [];
  for await (const row of gateway.store.lists.inLine(destination)) if ((row.rank ?? rank) < rank) rows.push(row);

  const bringForward = async ({ alertId }: DeliveryRow): Promise<string | undefined> => {
    const ahead = await gateway.store.deliveries.read(alertId, destination);
    if (!ahead?.inLine) return undefined;
    const now = gateway.now();
    if (!isInFlight(ahead, now)) {
      if ((ahead.nextAttemptAt ?? 0) > now) await saveDelivery(gateway, dueNow(ahead, now, ahead.reason));
      await wake(gateway, ahead);
    }
    return alertId;
  };
  const first = (await pMap(rows, bringForward, CONCURRENCY)).findLast(Boolean);
  return first && `waiting for ${first}, which has a higher priority`;
}

export function keptInLine(step: Step): Step {
  return { ...step, delivery: { ...step.delivery, inLine: true } };
}
