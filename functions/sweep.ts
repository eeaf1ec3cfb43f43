import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { endHeldForRemoved } from '../lib/gateway/sweeping/removed-destinations.ts';
import { sweep, type Swept } from '../lib/gateway/sweeping/sweep.ts';

export type SweepHandler = (event: unknown, context: Context) => Promise<Swept>;

/** For a schedule. The signal aborts just before the function's time is up; what is left waits for the next run. */
export function sweepHandler(gateway: Gateway): SweepHandler {
  // A change of configuration starts the function anew, so once is enough.
  let hasLookedForRemoved = false;
  return middy<unknown, Swept>().handler(async (_event, _context, { signal }) => {
    const swept = await sweep(gateway, signal);
    if (!hasLookedForRemoved) await endHeldForRemoved(gateway);
    hasLookedForRemoved = true;
    return swept;
  });
}
