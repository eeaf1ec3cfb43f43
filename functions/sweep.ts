import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { sweep, type Swept } from '../lib/gateway/sweep.ts';

export type SweepHandler = (event: unknown, context: Context) => Promise<Swept>;

/** For a schedule. The signal aborts just before the function's time is up; what is left waits for the next run. */
export function sweepHandler(gateway: Gateway): SweepHandler {
  return middy<unknown, Swept>().handler((_event, _context, { signal }) => sweep(gateway, signal));
}
