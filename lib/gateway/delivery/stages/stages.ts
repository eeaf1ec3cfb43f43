// What is to become of one delivery, now. Routing, workers and previews all run this list, so they agree.
//
// A delivery is HELD only by `approval` and `dedupe`.
//
// A Cancel waits only in these cases:
// - `order`: one of its ancestors, or a successor of its own, is being sent to the same destination.
// - `approval`: it is held, because its warning never reached the public through this destination.
// - `backlog`: the destination is down. A Cancel always gets its first attempt, and is then at the head of the backlog.
// - `survey`: the destination did not answer the query that the payload depends on.
// - ../worker/late-arrival.ts: its warning got no reply and may still arrive, so there is nothing to cancel yet.
// - ../retry.ts: an attempt failed, or the gateway had a fault of its own, and it is backing off like any message.
import { approval } from './approval.ts';
import { audience } from './audience.ts';
import { backlog } from './backlog.ts';
import type { Context, StageResult, Verdict } from './context.ts';
import { dedupe } from './dedupe.ts';
import { expiry, sendWindow } from './expiry.ts';
import { order, superseded } from './order.ts';
import { dryRun, prepare, survey } from './prepare.ts';

/** In order. The first stage to give a verdict decides, and a delivery that passes them all is sent. */
// prettier-ignore
export const STAGES: readonly ((context: Context) => StageResult | Promise<StageResult>)[] = [
  superseded, // skips  a message that a later one has replaced
  order,      // waits  for a message of the same chain that has to finish first
  audience,   // skips  a message that this destination may never get
  expiry,     // ends   a message that has expired
  prepare,    // ends   a message that the adapter will not or cannot carry; otherwise makes the payload
  survey,     //        asks a destination for the facts that its payload depends on, and prepares again
  sendWindow, // ends   a message that this destination would no longer take
  dryRun,     // skips  everything, in the mode dry-run
  approval,   // HOLDS  for an operator, in the mode approve
  backlog,    // waits  while the destination is down, or has a higher priority to send
  dedupe,     // skips, waits for or HOLDS a message that the destination would take for one that it has
];

/** Gives the verdict, and the context as the stages left it. */
export async function runStages(start: Context): Promise<[Verdict, Context]> {
  let context = start;
  for (const stage of STAGES) {
    const result = await stage(context);
    if (result && 'action' in result) return [result, context];
    if (result) context = { ...context, ...result };
  }
  if (!context.ready) throw new Error('no stage prepared a payload');
  return [{ action: 'send', ready: context.ready }, context];
}
