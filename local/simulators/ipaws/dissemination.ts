// What each channel does with an alert that IPAWS has taken.
import { CHANNELS, type Channel, type ChannelStatus } from '../../../lib/adapters/ipaws/channels.ts';
import type { Alert, Info } from '../../../lib/cap/model.ts';
import { sameEventCodes, sameLocations } from '../../../lib/cap/named-values.ts';
import { isBlocked } from '../../../lib/channels/blocking.ts';
import { translate } from '../../../lib/channels/eas/translate.ts';
import { isMeantFor, isWarning } from '../../../lib/channels/ipaws/audience.ts';
import { NWEM_EVENTS } from '../../../lib/channels/nwem/events.ts';
import { readAlert } from '../../../lib/channels/profiles.ts';
import { asksForWea } from '../../../lib/channels/wea/handling.ts';
import { notDisseminated, refusedOn, taken, toldToFail } from './statuses.ts';

export interface Dissemination {
  alert: Alert;
  cap: string;
  /** The channels that carried the messages which it references. */
  earlier: readonly Channel[];
  failing: readonly Channel[];
}

/** Whether a channel carries an Alert or an Update, or why it refuses to. */
type Carries = (alert: Alert, cap: string) => boolean | { refusal: string };

const CARRIES: Record<Channel, Carries> = {
  NWEM: (alert) => alert.info.some(isNwem),
  EAS: (alert) => {
    const translation = translate(alert);
    return translation.outcome === 'rejected' ? { refusal: translation.reason } : translation.outcome === 'activate';
  },
  CMAS: (alert, cap) => {
    if (!alert.info.some((info) => isMeantFor(alert, info, 'CMAS') && asksForWea(info))) return false;
    const fault = readAlert(cap, { profile: 'wea' }).findings.find(({ level }) => level === 'error');
    return fault ? { refusal: `${fault.code}: ${fault.message}` } : true;
  },
  PUBLIC: () => true,
};

export function disseminate({ alert, cap, earlier, failing }: Dissemination): ChannelStatus[] {
  const isForThePublic = alert.status === 'Actual' && alert.scope === 'Public';
  return CHANNELS.map((channel) => {
    if (!isForThePublic || isBlocked(alert.info, channel)) return notDisseminated(channel);
    if (failing.includes(channel)) return toldToFail(channel);
    const carries = isWarning(alert)
      ? CARRIES[channel](alert, cap)
      : alert.msgType === 'Cancel' && earlier.includes(channel);
    if (typeof carries === 'object') return refusedOn(channel, carries.refusal);
    return carries ? taken(channel) : notDisseminated(channel);
  });
}

function isNwem(info: Info): boolean {
  const event = NWEM_EVENTS.get(sameEventCodes(info)[0] ?? '');
  const hasPlace = info.area.some(({ geocode }) => sameLocations(geocode).length > 0);
  return event !== undefined && event.priority !== 'not-disseminated' && info.description !== undefined && hasPlace;
}
