// The stage that makes a delivery wait its turn in a destination's backlog. ../worker/outage.ts works through that backlog.
import { wake } from '../commit.ts';
import type { Context, StageResult } from './context.ts';
import { isInFlight } from '../delivery.ts';

export async function backlog({ gateway, delivery, maySend, isProbe, outage }: Context): Promise<StageResult> {
  if (outage !== undefined) return { action: 'park', reason: { code: 'destination-down', detail: outage } };
  const { destination, rank } = delivery;
  if (!maySend || isProbe || rank === undefined) return undefined;

  // At a destination with priorities of its own, one delivery ahead is reason enough to wait, so the rest are not read.
  for await (const row of gateway.store.lists.backlog(destination, rank - 1)) {
    const ahead = row.backlog === 'waiting' ? await gateway.store.deliveries.read(row.alertId, destination) : undefined;
    if (ahead?.state !== 'pending' || ahead.backlog !== 'waiting') continue;
    if (!isInFlight(ahead, gateway.now())) await wake(gateway, { ...ahead, early: true });
    return { action: 'wait', reason: { code: 'waiting-for-priority', alertId: ahead.alertId }, backlog: 'waiting' };
  }
  return undefined;
}
