// Many of the profile's rules bind only a message that is "intended for" a channel, which CAP has no way to say.
import type { Alert, Info } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import { isBlocked } from '../blocking.ts';

export type BroadcastChannel = 'EAS' | 'CMAS' | 'NWEM';

/** SAME values that the Weather Service gives to products which are only for the public feed. */
const FEED_ONLY = ['NWS', 'OTH'];

/** IPAWS offers a Public warning to every channel that its sender has not blocked. */
export function isMeantFor(alert: Alert, info: Info, ...channels: BroadcastChannel[]): boolean {
  if (alert.scope !== 'Public' || !isWarning(alert)) return false;
  if (sameEventCodes(info).some((code) => FEED_ONLY.includes(code))) return false;
  return channels.some((channel) => !isBlocked([info], channel));
}

/** Whether the message is one that the public gets. The other types only act on earlier messages. */
export function isWarning({ msgType }: Alert): boolean {
  return msgType === 'Alert' || msgType === 'Update';
}
