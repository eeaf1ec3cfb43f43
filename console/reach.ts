// Whom a message reaches through a destination, in plain words. Where that is in doubt, it counts as the public.
import type { Status } from '../lib/cap/model.ts';
import { MINUTE } from '../lib/cap/time.ts';
import { isDisseminated, SERVER_MODES } from '../lib/channels/nwem/dissemination.ts';
import { NWEM_EVENTS } from '../lib/channels/nwem/events.ts';
import type { Outlet } from './api/calls.ts';

export interface Reach {
  isPublic: boolean;
  whom: string;
}

export interface Reaching {
  status: Status;
  scope: string;
  eventCodes: readonly string[];
}

const PARTNERS = ['webhook', 'eventbridge'];
const AUDIENCES: Record<string, string | undefined> = {
  eas: 'radio and television audiences, through the Emergency Alert System',
  wea: 'mobile phones in the area, as a Wireless Emergency Alert',
  ipaws: 'phones, radio, television and NOAA Weather Radio, through FEMA’s IPAWS',
};
const WEATHER_RADIO = 'NOAA Weather Radio listeners and the stations that relay it, through HazCollect';

/** The gateway checks every five minutes. A mode that is older than a few checks is not relied on. */
const MODE_TRUSTED_FOR = 15 * MINUTE;

export function reachOf(outlet: Outlet | undefined, message: Reaching, now: number): Reach {
  if (outlet?.mode === 'dry-run') return { isPublic: false, whom: 'nobody: this destination is a dry run' };
  if (outlet && PARTNERS.includes(outlet.type))
    return { isPublic: false, whom: 'a partner’s system, which decides for itself what to do with it' };
  if (outlet?.type === 'hazcollect') return throughHazCollect(outlet, message, now);
  if (outlet?.type === 'ipaws' && message.scope !== 'Public')
    return { isPublic: false, whom: 'the agencies that it is addressed to, through FEMA’s IPAWS' };
  return { isPublic: true, whom: AUDIENCES[outlet?.type ?? ''] ?? 'whoever this destination serves' };
}

function throughHazCollect({ directory }: Outlet, { status, eventCodes }: Reaching, now: number): Reach {
  const keptBack = (why: string): Reach => ({ isPublic: false, whom: `HazCollect only, ${why}` });
  if (eventCodes.length > 0 && eventCodes.every((code) => NWEM_EVENTS.get(code)?.priority === 'not-disseminated'))
    return keptBack('which never broadcasts this event');
  const airsIn = SERVER_MODES.find((mode) => isDisseminated(mode, status));
  if (!airsIn) return keptBack(`which never broadcasts a ${status} message`);

  const isKnown = directory !== undefined && now - Date.parse(directory.checkedAt) < MODE_TRUSTED_FOR;
  if (!isKnown) return { isPublic: true, whom: `${WEATHER_RADIO}, if it is in ${airsIn} mode, which is not known` };
  if (directory.serverMode === airsIn) return { isPublic: true, whom: WEATHER_RADIO };
  const lastly = `was in ${directory.serverMode} mode at the last check`;
  // Active is the usual mode, and the server may be back in it at any moment.
  return airsIn === 'Active'
    ? { isPublic: true, whom: `${WEATHER_RADIO}, but only if it is Active again: it ${lastly}` }
    : keptBack(`which ${lastly}, and broadcasts a ${status} message only in ${airsIn} mode`);
}
