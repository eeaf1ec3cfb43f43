// Whom a message reaches through a destination, in plain words. Where that is in doubt, it counts as the public.
import type { Status } from '../lib/cap/model.ts';
import { MINUTE } from '../lib/cap/time.ts';
import type { Outlet } from './api/calls.ts';
import type { Capabilities, Directory } from './api/shapes.ts';

export interface Reach {
  isPublic: boolean;
  whom: string;
}

export interface Reaching {
  status: Status;
  scope: string;
  eventCodes: readonly string[];
}

type Gate = NonNullable<Capabilities['audience']['gate']>;

/** The gateway checks every five minutes. A mode that is older than a few checks is not relied on. */
const MODE_TRUSTED_FOR = 15 * MINUTE;

export function reachOf(outlet: Outlet | undefined, message: Reaching, now: number): Reach {
  if (!outlet) return { isPublic: true, whom: 'whoever this destination serves' };
  if (outlet.mode === 'dry-run') return { isPublic: false, whom: 'nobody: this destination is a dry run' };
  const { reachesPublic, audience } = outlet.capabilities;
  const { whom, whomIfNotPublic, gate } = audience;
  if (whomIfNotPublic !== undefined && message.scope !== 'Public') return { isPublic: false, whom: whomIfNotPublic };
  return gate ? throughGate(gate, whom, modeOf(outlet.directory, now), message) : { isPublic: reachesPublic, whom };
}

function modeOf(directory: Directory | undefined, now: number): string | undefined {
  return directory && now - Date.parse(directory.checkedAt) < MODE_TRUSTED_FOR ? directory.serverMode : undefined;
}

function throughGate(gate: Gate, whom: string, mode: string | undefined, { status, eventCodes }: Reaching): Reach {
  const keptBack = (why: string): Reach => ({ isPublic: false, whom: `${gate.system} only, ${why}` });
  if (eventCodes.length > 0 && eventCodes.every((code) => gate.eventsKeptBack.includes(code)))
    return keptBack('which never broadcasts this event');
  const airing = gate.modes.filter(({ statuses }) => statuses.includes(status)).map(({ name }) => name);
  if (airing.length === 0) return keptBack(`which never broadcasts a ${status} message`);

  const airsIn = airing.join(' or ');
  if (mode === undefined) return { isPublic: true, whom: `${whom}, if it is in ${airsIn} mode, which is not known` };
  if (airing.includes(mode)) return { isPublic: true, whom };
  const lastly = `was in ${mode} mode at the last check`;
  // The server may be back in its usual mode at any moment.
  return airing[0] === gate.modes[0]?.name
    ? { isPublic: true, whom: `${whom}, but only if it is ${airsIn} again: it ${lastly}` }
    : keptBack(`which ${lastly}, and broadcasts a ${status} message only in ${airsIn} mode`);
}
