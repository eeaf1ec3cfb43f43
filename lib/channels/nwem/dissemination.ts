// Appendix B of the HazCollect interface. The server accepts all twelve pairs of mode and status, and passes on three.
import type { Alert, Status } from '../../cap/model.ts';
import { nwemEventOf } from './event-code.ts';

export const SERVER_MODES = ['Active', 'Training', 'Test'] as const;
export type ServerMode = (typeof SERVER_MODES)[number];

const PASSED_ON: Record<ServerMode, readonly Status[]> = {
  Active: ['Actual', 'Exercise'],
  Training: [],
  // Only where the NWS has authorised it. A COG cannot ask whether it has, so this counts as reaching the public.
  Test: ['Test'],
};

/** Whether a post reaches the public, by the server's mode and the alert's status. */
export function isDisseminated(mode: ServerMode, status: Status): boolean {
  return PASSED_ON[mode].includes(status);
}

/** Why HazCollect would take an NWEM and not pass it on, if it would. */
export function whyNotDisseminated({ status, info }: Alert, mode: ServerMode): string | undefined {
  const keptBack = info.map(nwemEventOf).find((event) => event?.priority === 'not-disseminated');
  if (keptBack) return `HazCollect never passes on the event ${keptBack.code}`;
  return isDisseminated(mode, status) ? undefined : `HazCollect is in ${mode} mode, and the status is ${status}`;
}
