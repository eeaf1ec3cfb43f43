import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { Gateway } from '../lib/gateway/gateway.ts';
import type { Intake } from '../lib/gateway/polling/documents.ts';
import { backfill, poll } from '../lib/gateway/polling/poll.ts';
import type { Job } from '../lib/store/sources.ts';

export interface PollEvent {
  source: string;
  /** Without it, a poll and then any backfill. */
  only?: Job;
}
type Polled = Partial<Record<Job, Intake | undefined>>;
export type PollHandler = (event: PollEvent, context: Context) => Promise<Polled>;

/** The rest of the function's time is for the document in hand, and for recording where it got to. */
const SHARE_FOR_TAKING = 0.8;

/** For each source's schedule. */
export function pollHandler(gateway: Gateway): PollHandler {
  return middy<PollEvent, Polled>().handler(async ({ source: name, only }, context) => {
    const source = gateway.sources.get(name);
    if (!source) throw new Error(`there is no source named ${name}`);
    const signal = AbortSignal.timeout(Math.floor(context.getRemainingTimeInMillis() * SHARE_FOR_TAKING));
    return {
      poll: only === 'backfill' ? undefined : await poll(gateway, source, signal),
      backfill: only === 'poll' || signal.aborted ? undefined : await backfill(gateway, source, signal),
    };
  });
}
