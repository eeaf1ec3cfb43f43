import type { Change } from '../cap/finding.ts';

/** `skipped`: not for this channel. `rejected`: meant for it, but cannot be made to fit, so a person should know. */
export interface Refusal {
  outcome: 'skipped' | 'rejected';
  reason: string;
}

export type Outcome<Result> = ({ outcome: 'ready'; changes: Change[] } & Result) | Refusal;

export const skipped = (reason: string): Refusal => ({ outcome: 'skipped', reason });
export const rejected = (reason: string): Refusal => ({ outcome: 'rejected', reason });

export const change = (code: string, message: string): Change => ({ code, message });

/** Once each, since infos in two languages need the same changes. */
export function distinct(changes: readonly Change[]): Change[] {
  return [...new Map(changes.map((each) => [each.message, each])).values()];
}
